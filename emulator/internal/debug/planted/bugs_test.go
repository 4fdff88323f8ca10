package planted

// bug is a mistake that an author could have made.
type bug struct {
	name, scheme string
	// file lies under schemes, and has old exactly once. In new, BUG is true while this bug is switched on.
	file, old, new string
}

// erraticBug is the one whose runs differ from each other.
const erraticBug = "range-over-a-map"

var bugs = []bug{
	{
		"delete-before-confirmation", "ncl", "ncl/exchange.go",
		"case outcome == transfer.Taken:", "case outcome == transfer.Taken || (BUG && outcome == transfer.Unconfirmed):",
	},
	{
		"ignore-the-epoch", "ncl", "ncl/news.go",
		"if s.Supersedes(merged[i])", "if BUG || s.Supersedes(merged[i])",
	},
	{
		"no-tie-break-within-an-epoch", "ncl", "ncl/news.go",
		"s.Supersedes(merged[i]) {", "s.Supersedes(merged[i]) && !(BUG && s.Epoch == merged[i].Epoch) {",
	},
	{
		"range-over-a-map", "ncl", "ncl/central.go",
		"return ids[:min(len(ids), model.MaxSuccessors)]", "if BUG { ids = slices.Collect(maps.Keys(scores)) }; return ids[:min(len(ids), model.MaxSuccessors)]",
	},
	{
		"trust-the-room-at-the-offer", "ncl", "ncl/exchange.go",
		"if !n.wantsMove(from, p) {", "if !BUG && !n.wantsMove(from, p) {",
	},
	{
		"count-a-repeated-vote", "automata", "automata/voting.go",
		"if l.heard {", "if l.heard && !(BUG) {",
	},
	{
		"count-repeated-carried-votes", "automata", "automata/voting.go",
		"m.Total > l.counted {", "BUG && m.Total == l.counted { v.score.add(v.neighbours.now, m.Total) } else if m.Total > l.counted {",
	},
	{
		"deliver-carried-votes-again", "automata", "automata/voting.go",
		"v.node.Send(n.id, &model.CarriedVotes{Total: l.delivered})", "if BUG { n.state.carried = l.delivered }; v.node.Send(n.id, &model.CarriedVotes{Total: l.delivered})",
	},
	{
		"take-an-older-record", "dac", "dac/table.go",
		"r.Stamp <= it.records[i].Stamp:", "(!BUG && r.Stamp <= it.records[i].Stamp):",
	},
	{
		"keep-packets-above-a-lower-bound", "dac", "dac/table.go",
		"for it.cache.rank() > int(own.Bound) {", "for !BUG && it.cache.rank() > int(own.Bound) {",
	},
	{
		"send-a-packet-that-is-gone", "dac", "dac/supply.go",
		"if it.lostAt > g.madeAt && ", "if !BUG && it.lostAt > g.madeAt && ",
	},
	{
		"take-only-the-first-record", "dac", "dac/table.go",
		"case !known || ", "case BUG || !known || ",
	},
	{
		"update-the-wrong-version", "itm", "refresh/copies.go",
		"from == s.version()", "(from == s.version() || (BUG && from < s.version()))",
	},
	{
		"join-under-a-descendant", "itm", "refresh/join.go",
		"!slices.Contains(s.lineage, k.peer)", "(BUG || !slices.Contains(s.lineage, k.peer))",
	},
	{
		"ignore-that-the-parent-has-gone", "passive", "refresh/tree.go",
		"s.parentTerm == m.Term {", "s.parentTerm == m.Term && !BUG {",
	},
	{
		"refresh-an-expired-copy", "active", "refresh/copies.go",
		"s.held && (from ==", "(BUG || s.held) && (from ==",
	},
	{
		"drop-an-unconfirmed-handover", "automata", "automata/handover.go",
		"outcome == transfer.Taken && ", "(outcome == transfer.Taken || (BUG && outcome != transfer.Declined)) && ",
	},
	{
		"relay-on-the-last-hop", "automata", "automata/spread.go",
		"int(p.Count)+1 < m.params.HopLimit", "(int(p.Count)+1 < m.params.HopLimit || (BUG && int(p.Count) < m.params.HopLimit))",
	},
	{
		"remind-only-once", "epidemic", "internal/reminders/reminders.go",
		"\t}\n\ts.overdue = s.Node.After(s.Patience, s.remind)", "}; if !BUG { s.overdue = s.Node.After(s.Patience, s.remind) }",
	},
	{
		"forget-to-look-again", "prefetch", "fetch/await.go",
		"f.board.Refresh(period)", "if !BUG { f.board.Refresh(period) }",
	},
	{
		"keep-an-overtaken-summary", "prefetch", "holdings/holdings.go",
		"case m.Version > b.summaries[i].version:", "case m.Version > b.summaries[i].version || BUG:",
	},
	{
		"pass-news-on-only-once", "forage", "forage/talk.go",
		"f.spreading = false", "f.spreading = BUG",
	},
	{
		"pull-the-first-bid", "forage", "fetch/choice.go",
		"servable && bid.beats(top.Bid) {", "servable && bid.beats(top.Bid) && (!BUG || top.Class == Unwanted) {",
	},
	{
		"leave-queries-to-the-old-central-node", "ncl", "ncl/news.go",
		"n.redirectQueries(previous)", "if !BUG { n.redirectQueries(previous) }",
	},
	{
		"drop-an-unconfirmed-copy", "no-cache", "route/forwarder_copy.go",
		"\tcase transfer.Declined:", "case transfer.Unconfirmed: if BUG && f.mode == Handover { f.end(c) }; case transfer.Declined:",
	},
	{
		"keep-the-copies-that-were-given", "spray-and-wait", "messaging/spray.go",
		"m.copies -= p.Count\n", "if !BUG { m.copies -= p.Count }\n",
	},
	{
		"decide-again-on-a-repeated-offer", "epidemic", "transfer/taker.go",
		"if v.ticket == ticket {", "if !BUG && v.ticket == ticket {",
	},
	{
		"take-back-copies-in-doubt", "spray-and-wait", "messaging/spray.go",
		"return served == 0 ||", "return BUG || served == 0 ||",
	},
	{
		"never-repeat-a-request", "no-cache-nc", "dac/requests.go",
		"if r.ID.Node() == a.node.ID() {\n", "if !BUG && r.ID.Node() == a.node.ID() {\n",
	},
	{
		"keep-a-stale-appraisal", "forage", "forage/appraisals.go",
		"return before.Has(probe) != after.Has(probe)", "return before.Has(probe) != after.Has(probe) && (!BUG || after.Has(probe))",
	},
	{
		"drop-the-oldest-by-creation", "epidemic", "messaging/drop.go",
		"return int64(d.Expires) })", "if BUG { return int64(d.Created) }; return int64(d.Expires) })",
	},
}
