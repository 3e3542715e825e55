package table

import (
	"slices"
	"strings"
	"unicode"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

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
