-- The twin of philosophers.cml for Rumur, one rule for each rendezvous.
const N: 13;
type Seat: 0 .. N - 1;
var
  taken: array [Seat] of boolean;
  at: array [Seat] of enum { hungry, holds_first, holds_both, holds_second };

function first(k: Seat): Seat; begin return k = N - 1 ? 0 : k; end;
function second(k: Seat): Seat; begin if k = N - 1 then return k; end; return k + 1; end;

startstate begin
  for k: Seat do taken[k] := false; at[k] := hungry; end;
end;

ruleset k: Seat do
  rule at[k] = hungry & !taken[first(k)] ==> begin taken[first(k)] := true; at[k] := holds_first; end;
  rule at[k] = holds_first & !taken[second(k)] ==> begin taken[second(k)] := true; at[k] := holds_both; end;
  rule at[k] = holds_both ==> begin taken[first(k)] := false; at[k] := holds_second; end;
  rule at[k] = holds_second ==> begin taken[second(k)] := false; at[k] := hungry; end;
end;
