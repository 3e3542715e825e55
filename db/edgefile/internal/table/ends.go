package table

import (
	"slices"
	"strings"
	"unicode"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

// The two ends of an edge are named by a word for the end, with or without a word for a vertex
// before or after it. They are chosen together, since a word for one end often names something else:
// in "payer, payee, source", the source is where the record came from.

// endWords lists the words that go together, as fold writes them.
var endWords = []struct {
	words [2]string // for the source, and for the target
	weak  bool      // they have other uses in pairs too, as for times
	spare bool      // they count only where no other column suits the end
}{
	{words: [2]string{"source src orig origin originator", "target tgt trg dst dest destination beneficiary bene"}},
	{words: [2]string{"from", "to"}},
	{words: [2]string{"sender payer debtor", "receiver recipient payee beneficiary bene creditor"}},
	{words: [2]string{"citing caller", "cited callee"}},
	{words: [2]string{"start tail parent out 1", "end head child in 2"}, weak: true},
	{words: [2]string{"seller supplier", "buyer purchaser"}, spare: true},
}

const vertexWords = "id node nodeid vertex vertexid name address addr ip account accountid accountnumber acct acctid iban user userid"

// endColumn is a column whose name suits an end. One name may suit in several ways.
type endColumn struct {
	at     int
	family int    // in endWords
	vertex string // the word for a vertex, if any
	marked bool   // as Gremlin and Neo4j mark theirs
}

// EndColumns returns the columns whose names suit an end.
func EndColumns(r Role, header []string) []endColumn {
	if found := endColumnsBy(r, header, Fold, false); found != nil {
		return found
	}
	if found := endColumnsBy(r, header, foldPath, true); found != nil {
		return found
	}
	return partyColumn(r, header)
}

// partyWords name a vertex in some files, and in others only say more about one.
const partyWords = "bank institution company firm entity party organization organisation customer wallet"

// partyColumn returns a column such as originator_bank, if no other says anything of that end or of an account.
func partyColumn(r Role, header []string) (found []endColumn) {
	for at, name := range header {
		if len(name) > longestUsualName {
			continue
		}
		folded := Fold(name)
		if strings.Contains(folded, "acc") || strings.Contains(folded, "iban") {
			return nil
		}
		for family, pair := range endWords {
			suits := false
			for word := range strings.FieldsSeq(pair.words[r]) {
				if party, has := strings.CutPrefix(folded, word); has && !pair.weak && slices.Contains(strings.Fields(partyWords), party) {
					found = append(found, endColumn{at: at, family: family, vertex: party})
					suits = true
				}
			}
			if suits && slices.ContainsFunc(header, func(other string) bool {
				return other != name && strings.HasPrefix(Fold(other), strings.TrimSuffix(folded, found[len(found)-1].vertex))
			}) {
				return nil
			}
		}
	}
	return found
}

// EndColumn returns the position of the first such column, or -1.
func EndColumn(r Role, header []string) int {
	if found := EndColumns(r, header); found != nil {
		return found[0].at
	}
	return -1
}

// foldPath folds the telling end of a dotted name: Link.StartNode.NodeID becomes startnodeid.
func foldPath(name string) string {
	steps := strings.Split(name, ".")
	last := Fold(steps[len(steps)-1])
	if len(steps) == 1 || !slices.Contains(strings.Fields(vertexWords), last) {
		return last
	}
	owner := Fold(steps[len(steps)-2])
	for word := range strings.FieldsSeq(vertexWords) {
		owner = strings.TrimSuffix(owner, word)
	}
	return owner + last
}

func endColumnsBy(r Role, header []string, fold func(string) string, withSpare bool) (found []endColumn) {
	for at, name := range header {
		if len(name) > longestUsualName || strings.HasPrefix(name, PropertyPrefix) || strings.HasPrefix(name, VertexPrefix) {
			continue
		}
		folded := fold(name)
		for family, pair := range endWords {
			if pair.spare && !withSpare {
				continue
			}
			for word := range strings.FieldsSeq(pair.words[r]) {
				vertex, has := strings.CutPrefix(folded, word)
				if !has {
					vertex, has = strings.CutSuffix(folded, word)
				}
				standsAlone := vertex == "" && !slices.Contains([]string{"in", "out", "1", "2"}, word)
				if has && (standsAlone || slices.Contains(strings.Fields(vertexWords), vertex)) {
					marked := strings.HasPrefix(name, "~") || (strings.Contains(name, "_ID") && strings.Contains(name, ":"))
					found = append(found, endColumn{at, family, vertex, marked})
				}
			}
		}
	}
	return found
}

// pairFitness says how well two columns suit as the ends: zero if they do not go together, and
// otherwise more is better. An id is better than a name, which several vertices may share.
func pairFitness(source, target endColumn) int {
	switch {
	case source.family != target.family || source.vertex != target.vertex:
		return 0
	case source.marked && target.marked:
		return 9
	}
	fitness := 3
	if rank, ok := map[string]int{"name": 1, "": 2}[source.vertex]; ok {
		fitness = rank
	}
	if !endWords[source.family].weak {
		fitness += 3
	}
	return fitness
}

// nameEnds fills those ends that the header's names leave in no doubt.
//
// An end that only one column suits takes it. Where several do, the best pair decides, and a tie is an
// error. In "from_id, to_id, from_name, to_name" the ids win; "source, target, from, to" is a tie.
func (f *File) nameEnds(c *Columns, rows []scan.Row) error {
	var candidates [2][]endColumn
	open := [2]bool{c.At[SourceRole] < 0, c.At[TargetRole] < 0}
	for r := range TargetRole + 1 {
		candidates[r] = slices.DeleteFunc(EndColumns(r, c.header), func(e endColumn) bool {
			if !open[r] {
				return e.at != c.At[r]
			}
			return slices.Contains(c.claimed(), e.at) || (len(c.header) > 2 && holdsDates(rows, e.at))
		})
	}
	best, bestFitness, tied := [2]int{}, 0, false
	for _, source := range candidates[SourceRole] {
		for _, target := range candidates[TargetRole] {
			pair := [2]int{source.at, target.at}
			fitness := pairFitness(source, target)
			if fitness > bestFitness {
				best, bestFitness, tied = pair, fitness, false
			} else if fitness > 0 && fitness == bestFitness && pair != best {
				tied = true
			}
		}
	}
	chosen := false
	for r, among := range candidates {
		if !open[r] || len(among) == 0 {
			continue
		}
		several := among[0].at != among[len(among)-1].at
		chosen = chosen || several
		switch {
		case several && (bestFitness == 0 || tied):
			return f.unknownEnds(c)
		case several:
			c.At[r] = best[r]
		default:
			c.At[r] = among[0].at
		}
	}
	if chosen {
		f.Notify(c.HeaderLine, "edges lead from %q to %q; %v and %v to choose other columns",
			c.Name(best[0]), c.Name(best[1]), message.Option("Source").Set(), message.Option("Target"))
	}
	return nil
}

func holdsDates(rows []scan.Row, at int) bool {
	cells := cellsAt(rows[:min(len(rows), 10)], at)
	return len(cells) > 0 && !slices.ContainsFunc(cells, func(cell string) bool { return !timetext.IsDate(cell) })
}

func (f *File) unknownEnds(c *Columns) error {
	return f.Fault(scan.ErrAmbiguous, c.HeaderLine, "cannot tell the source and the target among %s; %v and %v",
		Excerpt(c.header), message.Option("Source").Set(), message.Option("Target"))
}

// assignEnds gives the ends that no name has filled the first free columns, if that leaves no doubt.
func (f *File) assignEnds(c *Columns) error {
	var free []int
	for at := range max(len(c.header), 2+int(roles)) {
		if !slices.Contains(c.claimed(), at) && (c.header == nil || at < len(c.header)) {
			free = append(free, at)
		}
	}
	missing := slices.DeleteFunc([]Role{SourceRole, TargetRole}, func(r Role) bool { return c.At[r] >= 0 })
	guessed := len(missing) > 0 && c.header != nil && f.Header == nil
	unordered := len(missing) == 2 && f.Summary.Format == "jsonl"
	if len(free) < len(missing) || unordered || (guessed && (len(free) > len(missing) || (len(missing) == 1 && len(c.header) > 2))) {
		return f.unknownEnds(c)
	}
	for i, r := range missing {
		c.At[r] = free[i]
	}
	if c.At[SourceRole] == c.At[TargetRole] || (c.Parts[SourceRole] != nil && slices.Equal(c.Parts[SourceRole], c.Parts[TargetRole])) {
		return f.Fault(scan.ErrBadOption, 0, "%v and %v are the same column", message.Option("Source"), message.Option("Target"))
	}
	return nil
}

// readArrows finds the target in an edge list like "a -> b".
func (f *File) readArrows(c *Columns, rows []scan.Row) error {
	arrows := cellsAt(rows, 1)
	if c.header != nil || f.Target != "" || len(arrows) == 0 ||
		!slices.Contains([]string{"->", "-->", "=>", "→", "--", "<-", "<--", "←", "<->", "<=>"}, arrows[0]) {
		return nil
	}
	c.At[TargetRole], c.arrow = 2, arrows[0]
	if strings.ContainsAny(c.arrow, "<←") || slices.ContainsFunc(rows, func(r scan.Row) bool { return len(r.Cells) != 3 }) {
		return f.Fault(scan.ErrBadFile, 0, "the rows have arrows; write one edge a line, as in a -> b, or %v and %v",
			message.Option("Source").Set(), message.Option("Target"))
	}
	if c.arrow == "--" {
		return f.DeclareDirection(0, true)
	}
	return nil
}

// numberedPair finds the two columns whose names differ only by 1 and 2 or by a and b, as txId1 and txId2
// or "Gene A id" and "Gene B id" do. It finds none if there are several such pairs, or a third of the kind.
func numberedPair(header []string) (pair [2]int, found bool) {
	positions := map[string]int{}
	for at, name := range header {
		if len(name) <= longestUsualName && !strings.HasPrefix(name, PropertyPrefix) {
			positions[Fold(name)] = at
		}
	}
	pairs := 0
	for name, first := range positions {
		for i := range len(name) {
			stem := name[:i] + name[i+1:]
			if (name[i] != '1' && name[i] != 'a') || !mayNameEnd(stem) {
				continue
			}
			second, hasSecond := positions[name[:i]+string(rune(name[i]+1))+name[i+1:]]
			_, hasThird := positions[name[:i]+string(rune(name[i]+2))+name[i+1:]]
			if hasSecond && !hasThird {
				pair = [2]int{first, second}
				pairs++
			}
		}
	}
	return pair, pairs == 1
}

// mayNameEnd reports whether a folded name is a word, and no usual one for another role.
func mayNameEnd(stem string) bool {
	if stem == "" || strings.ContainsFunc(stem, unicode.IsDigit) {
		return false
	}
	return !slices.ContainsFunc([]string{timeNames, amountNames, labelNames}, func(names string) bool {
		return strings.Contains(" "+names+" ", " "+stem+" ")
	})
}

// assignNumberedPair takes such a pair for the ends, if nothing else has named either.
func (f *File) assignNumberedPair(c *Columns, rows []scan.Row) {
	if c.At[SourceRole] >= 0 || c.At[TargetRole] >= 0 || f.Header != nil {
		return
	}
	pair, found := numberedPair(c.header)
	free := c.unclaimed()
	if !found || slices.ContainsFunc(pair[:], func(at int) bool { return !slices.Contains(free, at) || holdsDates(rows, at) }) {
		return
	}
	c.At[SourceRole], c.At[TargetRole] = pair[0], pair[1]
	if len(free) > 2 {
		f.Notify(c.HeaderLine, "edges lead from %q to %q; %v and %v to choose other columns",
			c.Name(pair[0]), c.Name(pair[1]), message.Option("Source").Set(), message.Option("Target"))
	}
}
