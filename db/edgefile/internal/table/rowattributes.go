package table

import (
	"errors"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

func (t *Table) readAttributes(r scan.Row, e *db.Edge) (err error) {
	cell := func(role Role) string {
		if t.At[role] < 0 {
			return ""
		}
		if text := r.Cells[t.At[role]]; role == labelRole || !IsMissing(text) {
			return text
		}
		t.Blank[role]++
		return ""
	}
	if at := t.At[TimeRole]; t.file.RequireTime && e.Key == "" && at >= 0 && IsMissing(r.Cells[at]) {
		return t.file.Fault(scan.ErrBadRow, r.Line, "the row has no time in %s, and so would stand for all edges from %.40q to %.40q (%v if every row should)",
			t.Name(at), e.From, e.To, message.Option("Time").Set("none"))
	}
	if text := cell(TimeRole); text != "" {
		if !t.Sampled {
			t.file.learnTimes(t.Columns, []scan.Row{r})
			t.file.Graph.Hints.learn(t.Columns, t.file.Summary.Delimiter)
		}
		clock := ""
		if t.Clock >= 0 && t.Clock < len(r.Cells) && !IsMissing(r.Cells[t.Clock]) {
			clock = r.Cells[t.Clock]
		}
		e.Time, err = t.Times.ParseWithClock(text, clock)
		if err != nil {
			return t.badValue(r, TimeRole, withTimeCure(err))
		}
		if !t.timed {
			t.timed = true
			if err := t.file.declareTimeUnit(r.Line, t.Times.NumberUnit()); err != nil {
				return err
			}
		}
	}
	if text := cell(amountRole); r.Kind(t.At[amountRole]) == scan.NumberCell && amounttext.IsNumber(text) {
		e.Amount = text
	} else if text != "" {
		e.Amount, err = t.amounts.Parse(text)
		if err != nil {
			return t.badValue(r, amountRole, err)
		}
	}
	if e.Amount != "" {
		t.watchCurrency(r, r.Cells[t.At[amountRole]])
	}
	if t.currency >= 0 && e.Amount != "" {
		e.Amount, err = t.convert(r, e.Amount)
		if err != nil {
			return err
		}
	}
	e.Label = cell(labelRole)
	for _, k := range t.kept {
		if k.at < len(r.Cells) && r.Cells[k.at] != "" {
			if e.Properties == nil {
				e.Properties = make(map[string]string, len(t.kept))
			}
			e.Properties[k.name] = r.Cells[k.at]
		}
	}
	return nil
}

// amountParserFor returns a parser that has learnt how the numbers in a column are written.
func (f *File) amountParserFor(rows []scan.Row, at int) amounttext.Parser {
	var written []string
	for _, r := range rows {
		if at >= 0 && at < len(r.Cells) && r.Kind(at) == scan.TextCell && !IsMissing(r.Cells[at]) {
			written = append(written, r.Cells[at])
		}
	}
	commaBefore := f.Side == nil && f.Graph.Hints.decimal == ","
	p := amounttext.Parser{Decimal: f.Decimal, PointMayGroup: commaBefore || f.Summary.Delimiter == ';'}
	p.Learn(written)
	return p
}

// IsMissing knows how databases, R and pandas write the absence of a number.
func IsMissing(cell string) bool {
	return len(cell) <= 4 && (cell == "" || cell[0]-'0' > 9) &&
		slices.Contains([]string{"", "na", "n/a", "nan", "nat", "null", "none", `\n`}, strings.ToLower(cell))
}

func (t *Table) badValue(r scan.Row, role Role, err error) error {
	kind := scan.ErrBadRow
	if errors.Is(err, amounttext.ErrMarkOrSeparator) || errors.As(err, new(timetext.Ambiguity)) {
		kind = scan.ErrAmbiguous
	}
	return t.file.Fault(kind, r.Line, "the %s %.40q in %s %v (%v to ignore the column)",
		role, r.Cells[t.At[role]], t.Name(t.At[role]), err, role.Field().Set("none"))
}

// timeCures says which option deals with each error of a [timetext.Column].
var timeCures = map[error]error{
	timetext.ErrDayOrMonth:     message.New("%v", timeFormat.Set("dmy", "mdy")),
	timetext.ErrDayMonthOrYear: message.New("%v", timeFormat.Set("dmy", "mdy", "a pattern like %y-%m-%d")),
	timetext.ErrDayNumber:      message.New("%v or %v", timeFormat.Set("excel"), timeUnit.To("time.Second")),
	timetext.ErrUnit:           message.New("%v", timeUnit.Set("time.Millisecond", "time.Microsecond", "time.Nanosecond")),
	timetext.ErrUnknownForm:    message.New("describe it with %v, such as %s", timeFormat, "'%d/%m/%Y %H:%M'"),
}

var timeFormat, timeUnit = message.Option("TimeFormat"), message.Option("TimeUnit")

// withTimeCure adds to an error of a [timetext.Column] the option that deals with it, if one does.
func withTimeCure(err error) error {
	for kind, cure := range timeCures {
		if errors.Is(err, kind) {
			return message.New("%w; %v", err, cure)
		}
	}
	return err
}
