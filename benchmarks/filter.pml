/* The twin of filter.sml, one transition per read or write of a ref. -DN=threads */
byte level[N], victim[N], inside;

#define FIRST   (_pid == 0 -> 1 : 0)
#define AFTER   (k + 1 == _pid -> k + 2 : k + 1)
#define RAISE 0
#define YIELD 1
#define LOOK 2
#define RECHECK 3
#define CRITICAL 4
#define RELEASE 5

inline climb() {
  k = 0; l++;
  if :: l == N -> l = 1; at = CRITICAL; inside++; assert(inside == 1) :: else -> at = RAISE fi
}

active [N] proctype Contend() {
  byte at, l = 1, k;
  do
  :: d_step { at == RAISE -> level[_pid] = l; at = YIELD }
  :: d_step { at == YIELD -> victim[l] = _pid; k = FIRST; at = LOOK }
  :: d_step {
       at == LOOK ->
       if :: level[k] < l -> k = AFTER; if :: k == N -> climb() :: else fi :: else -> at = RECHECK fi;
       skip
     }
  :: d_step { at == RECHECK -> if :: victim[l] == _pid -> at = LOOK :: else -> climb() fi; skip }
  :: d_step { at == CRITICAL -> inside--; at = RELEASE }
  :: d_step { at == RELEASE -> level[_pid] = 0; at = RAISE }
  od
}
