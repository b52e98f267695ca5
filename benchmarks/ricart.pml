/* The twin of ricart.da, one transition per yield point. -DN=nodes -DROUNDS=rounds
   As one would in Promela, it keeps counters and tables in place of the histories.
   As in DistAlgo, a node takes messages before it is started, and handles them at its first yield point. */
mtype = { request, reply };
chan link[N * N] = [2] of { mtype, byte };
byte inside;

#define NEW 0
#define WAITING 1
#define CRITICAL 2
#define HANDLED 3   /* still in the critical section, after its one message */
#define FINISHED 4
#define STARTED 5
#define FROM(p) link[(p) * N + _pid]
#define TO(p)   link[_pid * N + (p)]

inline ask() {
  if
  :: round < ROUNDS ->
       round++; highest++; mine = highest; replies = 0; at = WAITING;
       for (i : 0 .. N - 1) { if :: i != _pid -> TO(i)!request, mine :: else fi }
       i = 0
  :: else -> at = FINISHED; mine = 0; replies = 0; highest = 0
  fi
}

inline leave() {
  inside--;
  for (i : 0 .. N - 1) { if :: deferred[i] != 0 -> TO(i)!reply, deferred[i]; deferred[i] = 0 :: else fi }
  i = 0;
  ask()
}

inline answer(p, stamp) {
  if
  :: mine == 0 || stamp < mine || (stamp == mine && p < _pid) -> TO(p)!reply, stamp
  :: else -> deferred[p] = stamp
  fi
}

inline take(p) {
  d_step {
    at != STARTED && at != HANDLED && nempty(FROM(p)) ->
    FROM(p)?kind, time;
    if
    :: kind == reply -> replies++
    :: kind == request ->
         if :: at != FINISHED && time > highest -> highest = time :: else fi;
         if :: at == NEW -> early[p] = time :: else -> answer(p, time) fi
    fi;
    kind = 0; time = 0;
    if
    :: at == CRITICAL -> at = HANDLED
    :: at == WAITING && replies == N - 1 -> at = CRITICAL; inside++; assert(inside == 1)
    :: else
    fi;
    skip
  }
}

active [N] proctype Node() {
  byte at, round, highest, mine, replies, deferred[N], early[N], time, i;
  mtype kind;
end:
  do
  :: d_step { at == NEW -> ask(); if :: mine > 1 -> at = STARTED :: else fi; skip }
  :: d_step {
       at == STARTED ->
       for (i : 0 .. N - 1) { if :: early[i] != 0 -> answer(i, early[i]); early[i] = 0 :: else fi }
       i = 0; at = WAITING
     }
  :: d_step { at == CRITICAL || at == HANDLED -> leave(); skip }
  :: take(0)
  :: take(1)
  :: take(2)
#if N > 3
  :: take(3)
#endif
  od
}
