/* The twin of server.sml, one transition per rendezvous. -DN=clients */
chan requests = [0] of { byte };
chan releases = [0] of { bit };
chan reply[N] = [0] of { bit };
chan waiting = [N] of { byte };

active [N] proctype Client() {
  do :: requests!_pid; reply[_pid]?0; releases!0 od
}

active proctype Server() {
  byte who;
free:
  requests?who;
grant:
  reply[who]!0;
  do
  :: atomic { requests?who; waiting!who; who = 0 }
  :: atomic { releases?0; if :: empty(waiting) -> who = 0; goto free :: waiting?who -> goto grant fi }
  od
}
