package parquetfile

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

// chooseTime sets Options.Time where the types of the columns say more than their names.
// It returns the column of times of day that belongs with the choice, or -1.
func (t *parquetTable) chooseTime(sample []scan.Row) (clock int, err error) {
	best := table.BestColumn(table.TimeRole, t.header, nil)
	usual := t.Usual[table.TimeRole.String()]
	if best < 0 || t.Time != "" || t.Define != nil {
		return -1, nil
	}
	if dates := t.dateColumns(sample); t.fields[best].meaning == clockMeaning && len(dates) == 1 {
		if date := t.header[dates[0]]; usual == "" || usual == date {
			t.Time = date
			return best, nil
		}
	}
	if t.fields[best].inFiles || usual != "" {
		return -1, nil
	}
	// A table is often partitioned by the day of a finer time that its rows have.
	own := table.BestColumn(table.TimeRole, t.header, t.columnsWhere(func(at int) bool { return !t.fields[at].inFiles }))
	values := table.ValuesAt(sample, own)
	switch {
	case len(values) == 0 || timetext.IsClock(values[0]):
	case timetext.IsDate(values[0]) || (amounttext.IsNumber(values[0]) && t.fields[own].unit == 0 && len(values[0]) >= len("1000000000")):
		t.Time = t.header[own]
	case table.Fold(t.header[own]) != "time": // of which findClock tells
		return -1, t.Fault(scan.ErrAmbiguous, 0, "both the folders' %q and the column %q may hold the times; %v",
			t.header[best], t.header[own], message.Option("Time").Set("one of them"))
	}
	return -1, nil
}

func (t *parquetTable) durationUnits() map[string]time.Duration {
	units := map[string]time.Duration{}
	for at, field := range t.fields {
		if field.meaning == durationMeaning {
			units[t.header[at]] = field.unit
		}
	}
	return units
}

func (t *parquetTable) columnsWhere(holds func(at int) bool) (found []int) {
	for at := range t.fields {
		if holds(at) {
			found = append(found, at)
		}
	}
	return found
}

// dateColumns returns the columns of days: those of that type, and partitions like day=2024-01-31.
func (t *parquetTable) dateColumns(sample []scan.Row) []int {
	return t.columnsWhere(func(at int) bool {
		if t.fields[at].inFiles {
			return t.fields[at].meaning == dateMeaning
		}
		values := table.ValuesAt(sample, at)
		return len(values) > 0 && !strings.Contains(values[0], ":") && timetext.IsDate(values[0])
	})
}

// doubtTime stops at times that lack their days, their times of day or their unit. isChosen says that the user has settled on their column.
func (t *parquetTable) doubtTime(sample []scan.Row, clock int, isChosen bool) error {
	at := t.table.At[table.TimeRole]
	field := t.fieldAt(at)
	if field == nil {
		return nil
	}
	name, values := t.table.Name(at), table.ValuesAt(sample, at)
	if field.meaning == clockMeaning && !isChosen {
		return t.Fault(scan.ErrAmbiguous, 0, "column %q holds times of day without dates; %v if all edges are of one day, or to a column of dates, or to none",
			name, message.Option("Time").Set(name))
	}
	if unused := t.unusedClocks(); !isChosen && clock < 0 && unused != nil {
		return t.Fault(scan.ErrAmbiguous, 0, "column %q holds only dates, and %q times of day; name that one time to join them, or %v for the dates alone",
			name, t.table.Name(unused[0]), message.Option("Time").Set(name))
	}
	hasUnit := field.unit != 0 || t.TimeUnit != 0 || t.TimeFormat != "" || t.Like != nil
	if t.unitsLost && field.inFiles && !hasUnit && len(values) > 0 && amounttext.IsNumber(values[0]) {
		return t.Fault(scan.ErrAmbiguous, 0, "the Arrow schema cannot be read, so the unit of column %q is unknown; %v", name, message.Option("TimeUnit").Set())
	}
	return nil
}

// settleTime makes the table read its times by their type. Durations are numbers of their own unit,
// and times of day without a date are numbers since midnight.
func (t *parquetTable) settleTime(clock int, earlierFormat string) {
	c := t.table.Columns
	field := t.fieldAt(c.At[table.TimeRole])
	if field == nil {
		return
	}
	name := c.Name(c.At[table.TimeRole])
	unit := field.unit
	switch field.meaning {
	case durationMeaning:
		if t.TimeUnit != 0 && t.TimeUnit != unit && t.Like == nil {
			t.Notify(0, "column %q counts units of %v, as the file says, whatever %v is", name, unit, message.Option("TimeUnit"))
		}
	case clockMeaning:
		unit = time.Second
		if t.TimeUnit != 0 {
			unit = min(unit, t.TimeUnit)
		}
		field.respell = func(text string) string { return sinceMidnight(text, unit) }
		t.Notify(0, "column %q holds times of day, so all edges count as of one day; %v if a column has their dates", name, message.Option("Time").Set())
	default:
		t.joinClock(clock)
		return
	}
	c.Times = timetext.Column{Unit: unit}
	c.Sampled = true
	c.Clock = -1
	t.Graph.Hints.TimeFormat = earlierFormat // the numbers may have looked like dates
}

// joinClock gives dates the times of day that were chosen for them, or tells of some that are not used.
func (t *parquetTable) joinClock(clock int) {
	c := t.table.Columns
	if c.Clock < 0 {
		c.Clock = clock
	}
	if unused := t.unusedClocks(); unused != nil {
		t.Notify(0, "the times are taken from %q alone; the times of day in %q would join them if that column were named time",
			c.Name(c.At[table.TimeRole]), c.Name(unused[0]))
	}
}

// unusedClocks returns the columns of times of day that are not read, if the times are only dates.
func (t *parquetTable) unusedClocks() []int {
	c := t.table.Columns
	if field := t.fields[c.At[table.TimeRole]]; c.Clock >= 0 || (field.meaning != dateMeaning && field.inFiles) {
		return nil
	}
	return t.columnsWhere(func(at int) bool { return t.fields[at].meaning == clockMeaning && !slices.Contains(c.Read(), at) })
}

// clockText writes a count of units since midnight like 14:30:00.25. It may be negative or beyond a day,
// since some programs write durations with this type.
func clockText(count int64, unit time.Duration) string {
	sign, size := "", uint64(count)
	if count < 0 {
		sign, size = "-", -size
	}
	perSecond := uint64(time.Second / unit)
	seconds := size / perSecond
	text := fmt.Sprintf("%s%02d:%02d:%02d.%09d", sign, seconds/3600, seconds/60%60, seconds%60, size%perSecond*uint64(unit))
	return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
}

// sinceMidnight turns what clockText wrote into a number of units.
func sinceMidnight(text string, unit time.Duration) string {
	hours, rest, _ := strings.Cut(text, ":")
	span, err := time.ParseDuration(hours + "h" + strings.Replace(rest, ":", "m", 1) + "s")
	if err != nil {
		return text // and its row is bad
	}
	return timetext.Format(time.Unix(0, int64(span)), unit)
}
