-- The twin of commit.da for Rumur, with the voters declared symmetric.
const N: 7;
type
  Voter: scalarset(N);
  Vote: enum { no_vote, yes, no };
  Verdict: enum { no_verdict, commit, abort };
var
  state: array [Voter] of enum { working, prepared, committed, aborted };
  vote: array [Voter] of Vote;
  verdict: array [Voter] of Verdict;
  ready: array [Voter] of boolean;
  refused, decided: boolean;

procedure decide(what: Verdict);
begin
  decided := true;
  for v: Voter do verdict[v] := what; end;
end;

startstate begin
  for v: Voter do state[v] := working; vote[v] := no_vote; verdict[v] := no_verdict; ready[v] := false; end;
  refused := false;
  decided := false;
end;

rule "time out" !decided ==> begin decide(abort); end;

ruleset v: Voter do
  rule "vote yes" state[v] = working ==> begin state[v] := prepared; vote[v] := yes; end;
  rule "vote no" state[v] = working ==> begin state[v] := aborted; vote[v] := no; end;
  rule "learn" state[v] != working & verdict[v] != no_verdict ==> begin
    if verdict[v] = commit then
      assert state[v] = prepared;
      state[v] := committed;
    else
      state[v] := aborted;
    end;
    verdict[v] := no_verdict;
  end;
  rule "count" vote[v] != no_vote ==> begin
    if vote[v] = yes then ready[v] := true; else refused := true; end;
    vote[v] := no_vote;
    if !decided & forall w: Voter do ready[w] end then decide(commit);
    elsif !decided & refused then decide(abort);
    end;
  end;
end;
