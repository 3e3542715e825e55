package edgefile

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// role is what a column can be used for.
type role int

const (
	sourceRole role = iota
	targetRole
	timeRole
	amountRole
	labelRole
	roles
)

func (r role) String() string { return [...]string{"source", "target", "time", "amount", "label"}[r] }

// field returns the name by which messages call the role's option.
func (r role) field() string {
	return [...]string{"Options.Source", "Options.Target", "Options.Time", "Options.Amount", "Options.Label"}[r]
}

func (o *settings) column(r role) string {
	return [...]string{o.Source, o.Target, o.Time, o.Amount, o.Label}[r]
}

// The usual names of columns, as fold writes them, best first.
const (
	timeNames = "timestamp blocktimestamp datetime date transactiondate time times timems timeus timens ts epoch unixtime " +
		"transactiontime trantimestamp txtime bookingdate valuedate createdat step timestep"
	creationTimeNames = "createtime creationtime createdtime creationdate createdate createddate createdon created eventtime"
	amountNames       = "amount value amt transactionamount txamount amountpaid baseamt weight"
	labelNames        = "label edgelabel type edgetype relationship relation reltype transactiontype txtype interaction"
)

// fold reduces a column's name to its letters and digits in lower case. It drops a type, an id
// space or a unit, as in amount:float, :START_ID(User) and Amount (EUR).
func fold(name string) string {
	if before, _, found := strings.Cut(name, "("); found && before != "" {
		name = before
	}
	if before, after, found := strings.Cut(name, ":"); found {
		name = before
		if before == "" || strings.HasSuffix(after, "_ID") {
			name = after
		}
	}
	return strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			return unicode.ToLower(c)
		}
		return -1
	}, name)
}

// bestColumn returns the column whose name best suits the time, the amount or the label, or -1.
func bestColumn(r role, header []string, taken []int) int {
	return bestNamed([...]string{timeRole: timeNames, amountRole: amountNames, labelRole: labelNames}[r], header, taken)
}

// usualColumn returns the column that has the earliest of some usual names, or -1.
func usualColumn(usual string, header []string) int { return bestNamed(usual, header, nil) }

func bestNamed(usual string, header []string, taken []int) int {
	names := strings.Fields(usual)
	best, bestRank := -1, len(names)
	for at, name := range header {
		if len(name) > longestUsualName || strings.HasPrefix(name, propertyPrefix) || slices.Contains(taken, at) {
			continue
		}
		if rank := slices.Index(names, fold(name)); rank >= 0 && rank < bestRank {
			best, bestRank = at, rank
		}
	}
	return best
}

const longestUsualName = 64

// hasUsualName reports whether any cell of a row is a usual name of a column.
func hasUsualName(cells []string) bool {
	return endColumns(sourceRole, cells) != nil || endColumns(targetRole, cells) != nil ||
		slices.ContainsFunc([]role{timeRole, amountRole, labelRole}, func(r role) bool { return bestColumn(r, cells, nil) >= 0 })
}

// namedColumn finds the column that an option names, or returns -1.
func namedColumn(spec string, header []string) int {
	if at := slices.Index(header, spec); at >= 0 {
		return at
	}
	if position, err := strconv.Atoi(spec); err == nil {
		return max(position-1, -1)
	}
	return slices.IndexFunc(header, func(name string) bool {
		return strings.EqualFold(name, spec) || (fold(name) == fold(spec) && fold(spec) != "")
	})
}
