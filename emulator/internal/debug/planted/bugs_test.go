package planted

// bug is a mistake that an author could have made.
type bug struct {
	name, scheme string
	// check is the one that must catch it.
	check string
	// file lies under schemes, and has old exactly once. In new, BUG is true while this bug is switched on.
	file, old, new string
}

var bugs = []bug{
	{
		"delete-before-confirmation", "ncl", "ncl/confirmed-before-deleted", "ncl/exchange.go",
		"case outcome == transfer.Taken:", "case outcome == transfer.Taken || (BUG && outcome == transfer.Unconfirmed):",
	},
	{
		"ignore-the-epoch", "ncl", "ncl/epoch-order", "ncl/roster.go",
		"if s.supersedes(merged[i])", "if BUG || s.supersedes(merged[i])",
	},
	{
		"no-tie-break-within-an-epoch", "ncl", "ncl/centrals-agreed", "ncl/roster.go",
		"s.supersedes(merged[i]) {", "s.supersedes(merged[i]) && !(BUG && s.Epoch == merged[i].Epoch) {",
	},
	{
		"range-over-a-map", "ncl", "deterministic", "ncl/central.go",
		"return ids[:min(len(ids), maxSuccessors)]", "if BUG { ids = slices.Collect(maps.Keys(scores)) }; return ids[:min(len(ids), maxSuccessors)]",
	},
	{
		"trust-the-room-at-the-offer", "ncl", "cache-size", "ncl/exchange.go",
		"if !n.wantsMove(from, p) {", "if !BUG && !n.wantsMove(from, p) {",
	},
	{
		"count-a-repeated-vote", "automata", "automata/score", "automata/voter.go",
		"!l.heard {", "BUG || !l.heard {",
	},
	{
		"count-repeated-carried-votes", "automata", "automata/score", "automata/voter.go",
		"m.Total > l.counted {", "BUG && m.Total == l.counted { v.score.add(v.neighbours.now, m.Total) } else if m.Total > l.counted {",
	},
	{
		"deliver-carried-votes-again", "automata", "automata/carried-votes", "automata/voter.go",
		"v.node.Send(to, &carriedVotes{l.delivered})", "if BUG { n.state.carried = l.delivered }; v.node.Send(to, &carriedVotes{l.delivered})",
	},
	{
		"take-an-older-record", "dac", "dac/newer-record", "dac/table.go",
		"r.Stamp <= it.records[i].Stamp:", "(!BUG && r.Stamp <= it.records[i].Stamp):",
	},
	{
		"keep-packets-above-a-lower-bound", "dac", "dac/within-bound", "dac/table.go",
		"for it.cache.rank() > int(own.Bound) {", "for !BUG && it.cache.rank() > int(own.Bound) {",
	},
	{
		"send-a-packet-that-is-gone", "dac", "custody", "dac/supply.go",
		"if it.lostAt > g.madeAt {", "if !BUG && it.lostAt > g.madeAt {",
	},
	{
		"take-only-the-first-record", "dac", "dac/tables-converge", "dac/table.go",
		"case !known || ", "case BUG || !known || ",
	},
	{
		"update-the-wrong-version", "itm", "refresh/update-fits", "refresh/member.go",
		"from == s.version()", "(from == s.version() || (BUG && from < s.version()))",
	},
	{
		"join-under-a-descendant", "itm", "refresh/no-loop", "refresh/member.go",
		"!slices.Contains(s.lineage, k.peer)", "(BUG || !slices.Contains(s.lineage, k.peer))",
	},
	{
		"ignore-that-the-parent-has-gone", "passive", "refresh/reconnected", "refresh/tree.go",
		"s.parentTerm == m.Term {", "s.parentTerm == m.Term && !BUG {",
	},
	{
		"refresh-an-expired-copy", "active", "refresh/update-fits", "refresh/member.go",
		"s.held && (from ==", "(BUG || s.held) && (from ==",
	},
}
