package edgefile

import (
	"fmt"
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

func (o *Options) column(r role) string {
	return [...]string{o.Source, o.Target, o.Time, o.Amount, o.Label}[r]
}

// The usual names of columns, as fold writes them, best first. The two ends of an edge are a word
// for the end, with or without a word for a vertex before or after it.
const (
	sourceWords = "source from src start sender payer orig origin originator debtor tail citing parent caller out"
	targetWords = "target to dst dest destination end receiver recipient payee beneficiary bene creditor head cited child callee tgt trg in"
	vertexWords = "id node nodeid vertex vertexid name address addr account accountid accountnumber acct acctid iban user userid"
	timeNames   = "timestamp blocktimestamp datetime date time times timems timeus timens ts epoch unixtime " +
		"transactiontime transactiondate trantimestamp txtime bookingdate valuedate createdat step timestep"
	amountNames = "amount value amt transactionamount txamount amountpaid baseamt weight"
	labelNames  = "label edgelabel type edgetype relationship relation reltype transactiontype txtype interaction"
)

// fold reduces a column's name to its letters and digits in lower case. It drops a type, an id
// space or a unit, as in amount:float, :START_ID(User) and Amount (EUR).
func fold(name string) string {
	if before, _, found := strings.Cut(name, "("); found && before != "" {
		name = before
	}
	if before, after, found := strings.Cut(name, ":"); found {
		if name = before; before == "" || strings.HasSuffix(after, "_ID") {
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

// fitness says how well a column's name suits a role: zero for not at all, and otherwise more is better.
func fitness(r role, name string) int {
	if len(name) > 64 || strings.HasPrefix(name, propertyPrefix) {
		return 0
	}
	folded := fold(name)
	if r > targetRole {
		names := strings.Fields([...]string{timeRole: timeNames, amountRole: amountNames, labelRole: labelNames}[r])
		if at := slices.Index(names, folded); at >= 0 {
			return len(names) - at
		}
		return 0
	}
	ends := strings.Fields([...]string{sourceWords, targetWords}[r])
	if strings.ContainsAny(name, "~:") && slices.Contains(ends, strings.TrimSuffix(folded, "id")) {
		return 3 * len(ends) // Gremlin and Neo4j mark theirs
	}
	for at, end := range ends {
		rest, found := strings.CutPrefix(folded, end)
		if !found {
			rest, found = strings.CutSuffix(folded, end)
		}
		if found && (slices.Contains(strings.Fields(vertexWords), rest) || (rest == "" && end != "in" && end != "out")) {
			return 2*(len(ends)-at) + min(len(rest), 1)
		}
	}
	if rest, found := strings.CutSuffix(folded, [...]string{"1", "2"}[r]); found && slices.Contains(strings.Fields(vertexWords), rest) {
		return 1
	}
	return 0
}

// bestColumn returns the column whose name best suits a role, or -1.
func bestColumn(r role, header []string, taken []int) int {
	best, bestFitness := -1, 0
	for i, name := range header {
		if fit := fitness(r, name); fit > bestFitness && !slices.Contains(taken, i) {
			best, bestFitness = i, fit
		}
	}
	return best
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

// namesColumns returns the options that can only be the names of columns.
func (f *file) namesColumns() []string {
	return slices.DeleteFunc(append([]string{f.Source, f.Target, f.Time, f.Amount, f.Label}, f.Keep...), func(spec string) bool {
		return spec == "" || spec == None || spec == "all" || isNumber(spec)
	})
}

// mostTitleRows is how far down a header is looked for.
const mostTitleRows = 30

// findHeader returns the first row that names the source and the target, or the columns that the
// options name. Only titles, which do not look like rows, may stand above it. It returns -1 if none.
func (f *file) findHeader(rows []row) int {
	if f.Header != nil && !*f.Header {
		return -1
	}
	named := f.namesColumns()
	for at, r := range rows[:min(len(rows), mostTitleRows)] {
		matches := bestColumn(sourceRole, r.cells, nil) >= 0 && bestColumn(targetRole, r.cells, nil) >= 0
		matches = matches || (f.usual["source"] != "" && slices.Contains(r.cells, f.usual["source"]) && slices.Contains(r.cells, f.usual["target"]))
		if len(named) > 0 {
			matches = len(r.cells) >= 2 && !slices.ContainsFunc(named, func(spec string) bool { return namedColumn(spec, r.cells) < 0 })
		}
		if matches && !slices.ContainsFunc(rows[:at], func(above row) bool {
			return filledCells(above) == len(r.cells) && !differsInKind(above, rows[at+1:])
		}) {
			return at
		}
	}
	return -1
}

func filledCells(r row) (n int) {
	for _, cell := range r.cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// differsInKind reports whether the row has words in a column in which the others have numbers or dates.
func differsInKind(r row, others []row) bool {
	numeric := func(cell string) bool { return cell != "" && (cell[0]-'0' <= 9 || isNumber(cell)) }
	for i, cell := range r.cells {
		numbers, words := 0, 0
		for _, other := range others {
			if i < len(other.cells) && numeric(other.cells[i]) {
				numbers++
			} else if i < len(other.cells) && other.cells[i] != "" {
				words++
			}
		}
		if cell != "" && !numeric(cell) && numbers > 0 && words <= numbers/50 {
			return true
		}
	}
	return false
}

// recurs reports whether one of the row's first two cells is also an end of another edge.
func recurs(r row, others []row) bool {
	ends := r.cells[:min(2, len(r.cells))]
	return slices.ContainsFunc(others, func(other row) bool {
		return !slices.Equal(other.cells, r.cells) &&
			slices.ContainsFunc(other.cells[:min(2, len(other.cells))], func(cell string) bool { return slices.Contains(ends, cell) })
	})
}

// chooseHeader returns the position of the header among the rows, or -1 if there is none.
func (f *file) chooseHeader(rows []row) (int, error) {
	if len(rows) == 0 || (f.Header != nil && !*f.Header) {
		return -1, nil
	}
	doubt := func(r row, why string) error {
		return f.fault(ErrAmbiguous, r.line, "%s may be a header or an edge: %s; pass --header or --no-header", excerpt(r.cells), why)
	}
	forced := f.Header != nil || len(f.namesColumns()) > 0
	if at := f.findHeader(rows); at >= 0 {
		if !forced && len(rows[at].cells) == 2 && recurs(rows[at], rows[at+1:]) {
			return 0, doubt(rows[at], "these are usual column names, but they also occur in other rows")
		}
		return at, nil
	}
	first := slices.IndexFunc(rows, func(r row) bool { return filledCells(r) >= 2 })
	if forced {
		return max(first, 0), nil
	}
	if first < 0 || recurs(rows[first], rows[first+1:]) {
		return -1, nil
	}
	r, usualName := rows[first], false
	for role := range roles {
		usualName = usualName || bestColumn(role, r.cells, nil) >= 0
	}
	switch differs := differsInKind(r, rows[first+1:]); {
	case differs && (usualName || slices.Equal(r.cells, []string{"u", "v"})):
		return first, nil
	case differs:
		return 0, doubt(r, "it has words where the other rows have numbers")
	case usualName && len(rows) > first+2 && f.summary.Delimiter != blanks && !f.Live:
		return 0, doubt(r, "it has a usual column name that no other row has")
	case f.summary.Delimiter != blanks && f.Like == nil && len(rows) > first+2 && !strings.ContainsAny(r.cells[0]+r.cells[1], "0123456789") &&
		recurs(rows[first+1], rows[first+2:]):
		f.notice(r.line, "%s is read as an edge; pass --header if it names the columns", excerpt(r.cells))
	}
	return -1, nil
}

// excerpt shows the start of a row in a message.
func excerpt(cells []string) string {
	const mostShown = 20
	var shown []string
	for _, cell := range cells[:min(len(cells), mostShown)] {
		shown = append(shown, fmt.Sprintf("%.40q", cell))
	}
	if len(cells) > mostShown {
		shown = append(shown, "...")
	}
	return strings.Join(shown, ", ")
}
