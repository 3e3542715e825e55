package table

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// Role is what a column can be used for.
type Role int

// The roles of columns.
const (
	SourceRole Role = iota
	TargetRole
	TimeRole
	amountRole
	labelRole
	roles
)

func (r Role) String() string { return [...]string{"source", "target", "time", "amount", "label"}[r] }

// Field returns the role's option.
func (r Role) Field() message.Mention {
	return message.Option([...]string{"Source", "Target", "Time", "Amount", "Label"}[r])
}

// Column returns what the settings give for a role.
func Column(o *scan.Settings, r Role) string {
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

// Fold reduces a column's name to its letters and digits in lower case. It drops a type, an id
// space or a unit, as in amount:float, :START_ID(User) and Amount (EUR).
func Fold(name string) string {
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

// BestColumn returns the column whose name best suits the time, the amount or the label, or -1.
func BestColumn(r Role, header []string, taken []int) int {
	return bestNamed([...]string{TimeRole: timeNames, amountRole: amountNames, labelRole: labelNames}[r], header, taken)
}

// usualColumn returns the column that has the earliest of some usual names, or -1.
func usualColumn(usual string, header []string) int { return bestNamed(usual, header, nil) }

func bestNamed(usual string, header []string, taken []int) int {
	names := strings.Fields(usual)
	best, bestRank := -1, len(names)
	for at, name := range header {
		if len(name) > longestUsualName || strings.HasPrefix(name, PropertyPrefix) || slices.Contains(taken, at) {
			continue
		}
		if rank := slices.Index(names, Fold(name)); rank >= 0 && rank < bestRank {
			best, bestRank = at, rank
		}
	}
	return best
}

const longestUsualName = 64

// hasUsualName reports whether any cell of a row is a usual name of a column.
func hasUsualName(cells []string) bool {
	return EndColumns(SourceRole, cells) != nil || EndColumns(TargetRole, cells) != nil ||
		slices.ContainsFunc([]Role{TimeRole, amountRole, labelRole}, func(r Role) bool { return BestColumn(r, cells, nil) >= 0 })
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
		return strings.EqualFold(name, spec) || (Fold(name) == Fold(spec) && Fold(spec) != "")
	})
}
