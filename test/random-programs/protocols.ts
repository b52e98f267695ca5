// Small protocols with terms, quorums and stale messages. Some messages are ignored for good, and some only for now.
import fc from "fast-check";
import { block, listOf, some } from "./parts.ts";

const ON_REQUEST = [
  ["if t > term:", "    term = t", "    send(('vote', t), to=p)"],
  ["if t >= term:", "    term = t", "    send(('vote', t), to=p)"],
  ["if t == term + 1:", "    term = t", "    send(('vote', t), to=p)"],
  ["if t != term:", "    term = t", "    send(('vote', t), to=peer)"],
  ["if t > term and p != last:", "    term, last = t, p", "    send(('ask', t), to=peer)"],
  ["if t == term: send(('vote', t), to=p)", "elif t > term: term = t"],
];

const ON_VOTE = [
  ["if t == term: votes.add(p)"],
  ["if t == term and not votes: votes.add(p)"],
  ["if t < term and p == last: won = True"],
  ["if t == term and len(votes) < 2:", "    votes.add(p)", "    won = len(votes) == 2"],
  ["if t == term and p == peer: won = True"],
  ["if term == 2 and last is not None and p != last: won = True"],
];

const RUNS = [
  ["await(False)"],
  ["await(False)"],
  ["await(term > 0)", "send(('vote', term), to=peer)", "await(False)"],
  ["if await(False): pass", "elif timeout(1): term = 0", "await(False)"],
  [
    "if await(term == 2): pass",
    "elif timeout(1):",
    "    term += 1",
    "    send(('ask', term), to=peer)",
    "await(False)",
  ],
  ["await(term == 2)", "term = 1", "await(won)", "print('won')"],
];

const CANDIDATES = [
  ["send(('ask', ballot), to=voters)"],
  ["send(('ask', ballot), to=voters)", "send(('vote', ballot), to=voters)"],
  [
    "send(('ask', ballot), to=voters)",
    "await(len(setof(v, received(('vote', _ballot), from_=v))) == 2)",
    "print(ballot)",
  ],
  ["send(('vote', 3 - ballot), to=min(voters))", "send(('ask', ballot), to=voters)"],
  ["send(('ask', ballot), to=voters)", "if self < max(rivals): send(('ask', 2), to=voters)"],
  ["for v in voters:", "    send(('ask', ballot), to=v)", "    send(('ask', 3 - ballot), to=v)", "    break"],
];

const model = fc.record({
  channel: fc.constantFrom("fifo", "fifo", "reorder", "lossy-fifo", "lossy", "set"),
  start: fc.constantFrom("together", "together", "any"),
  maxQueue: some(fc.constantFrom(1, 1, 2), 3),
  crashes: some(fc.constant(1), 5),
  timeouts: some(fc.constant("idle"), 6),
});

function programs() {
  const pick = (options) => fc.constantFrom(...options);
  return fc
    .tuple(pick(ON_REQUEST), pick(ON_VOTE), pick(RUNS), pick(CANDIDATES), pick(["1", "1, 2", "2, 2"]), model)
    .map(([request, vote, run, candidate, ballots, chosen]) => {
      const parts = [
        block(
          "class Voter(process):",
          block("def setup(peer):", "self.term, self.last, self.votes, self.won = 0, None, set(), False"),
          block("def receive(msg=('ask', t), from_=p):", ...request),
          block("def receive(msg=('vote', t), from_=p):", ...vote),
          block("def run():", ...run),
        ),
        block(
          "class Candidate(process):",
          "def setup(ballot, voters, rivals): pass",
          block("def run():", ...candidate),
        ),
        block(
          "def main():",
          "a, b = new(Voter), new(Voter)",
          "setup(a, (b,))",
          "setup(b, (a,))",
          `candidates = [(new(Candidate), ballot) for ballot in [${ballots}]]`,
          "for c, ballot in candidates: setup(c, (ballot, {a, b}, {c for c, _ in candidates}))",
          "start({a, b})",
          "start({c for c, _ in candidates})",
        ),
      ];
      return { file: "random.da", text: `${parts.join("\n")}\n`, model: chosen };
    });
}

const ofOne = fc.constantFrom("p.won", "p.won", "p.term == 1", "p.term == 2", "len(p.votes) == 1", "len(p.votes) == 2");

export const protocols = {
  programs,
  not: (text) => `not (${text})`,
  expression: listOf(fc.tuple(fc.constantFrom("some", "some", "each"), ofOne), 1, 2).map((all) =>
    all.map(([quantifier, test]) => `${quantifier}(p in processes(Voter), has=${test})`).join(" and "),
  ),
  ranging: fc.tuple(ofOne, ofOne).map(([left, right]) => `each p in Voter: ${left} ~> ${right}`),
  place: fc.constant("Voter.run"),
};
