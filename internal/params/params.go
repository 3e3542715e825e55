// Package params reads queries from text. Each option is defined once here, and reaches the
// command line, the shell, HTTP and the cluster from this table.
package params

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/query"
)

// Param is one option of a query.
type Param struct {
	Name, Short string
	Value       string // what to call its value in help; empty for a switch
	Usage       string
	Repeats     bool
	set         func(r *Request, text string) error
}

// Values holds the text given for each option, by name.
type Values = map[string][]string

// Request is a query with what the front end itself must apply.
type Request struct {
	query.Query
	Timeout time.Duration // zero for none

	timeUnit time.Duration
}

// Table lists the options in the order of the help.
var Table = []Param{
	{Name: "max-length", Short: "k", Value: "K", Usage: "at most K edges, or 'all' (required)",
		set: func(r *Request, text string) (err error) {
			r.MaxLength = query.Unbounded
			if text != "all" {
				r.MaxLength, err = positive[int](text)
			}
			if err != nil {
				return errors.New("give a number of edges from 1, or 'all'")
			}
			r.MaxLength = min(r.MaxLength, query.Unbounded)
			return nil
		}},
	{Name: "min-length", Value: "N", Usage: "at least N edges",
		set: func(r *Request, text string) (err error) { r.MinLength, err = positive[int](text); return }},
	{Name: "through", Value: "V", Usage: "contains vertex V (repeat: contains all)", Repeats: true,
		set: func(r *Request, text string) error { r.Through = append(r.Through, text); return nil }},
	{Name: "through-edge", Value: "U,V", Usage: "uses an edge from U to V",
		set: func(r *Request, text string) (err error) { r.ThroughEdge, err = Pair(text); return }},
	{Name: "avoid", Value: "V", Usage: "does not contain vertex V (repeatable)", Repeats: true,
		set: func(r *Request, text string) error { r.Avoid = append(r.Avoid, text); return nil }},
	{Name: "since", Value: "T", Usage: "only edges at or after time T",
		set: func(r *Request, text string) (err error) { r.Since, err = edgefile.ParseTime(text, r.timeUnit); return }},
	{Name: "until", Value: "T", Usage: "only edges before time T",
		set: func(r *Request, text string) (err error) { r.Until, err = edgefile.ParseTime(text, r.timeUnit); return }},
	{Name: "min-amount", Value: "X", Usage: "only edges of amount X or more",
		set: func(r *Request, text string) (err error) { r.MinAmount, err = number(text); return }},
	{Name: "max-amount", Value: "X", Usage: "only edges of amount X or less",
		set: func(r *Request, text string) (err error) { r.MaxAmount, err = number(text); return }},
	{Name: "label", Value: "L", Usage: "only edges with label L (repeat: with any of them)", Repeats: true,
		set: func(r *Request, text string) error { r.Labels = append(r.Labels, text); return nil }},
	{Name: "per-edge", Usage: "each choice of parallel edges is a cycle, shown with its edges",
		set: func(r *Request, text string) (err error) { r.PerEdge, err = switchValue(text); return }},
	{Name: "chronological", Usage: "times rise strictly along the cycle",
		set: func(r *Request, text string) (err error) { r.Chronological, err = switchValue(text); return }},
	{Name: "window", Value: "D", Usage: "at most D from earliest to latest edge: 90s, 1h, 7d, or a number in the times' own unit",
		set: func(r *Request, text string) error {
			window, err := Span(text, r.timeUnit)
			r.Window = &window
			return err
		}},
	{Name: "ratio", Value: "LO:HI", Usage: "each amount divided by the one before lies from LO to HI",
		set: func(r *Request, text string) error {
			lowText, highText, _ := strings.Cut(text, ":")
			low, errLow := number(lowText)
			high, errHigh := number(highText)
			if errLow != nil || errHigh != nil {
				return errors.New("give two numbers with a colon between them, such as 0.9:1")
			}
			r.Ratio = &query.Ratio{Low: *low, High: *high}
			return nil
		}},
	{Name: "sort", Usage: "order by length, then by names",
		set: func(r *Request, text string) (err error) { r.Sort, err = switchValue(text); return }},
	{Name: "limit", Value: "N", Usage: "stop after N cycles, or 'all'",
		set: func(r *Request, text string) (err error) {
			if text != "all" {
				r.Limit, err = positive[int64](text)
			}
			return err
		}},
	{Name: "timeout", Value: "D", Usage: "stop after this long, such as 30s or 5m",
		set: func(r *Request, text string) (err error) {
			r.Timeout, err = Duration(text, time.Second)
			if err == nil && r.Timeout == 0 {
				return errors.New("give a time above zero")
			}
			return err
		}},
	{Name: "threads", Value: "N", Usage: "search on N threads (default: all cores)",
		set: func(r *Request, text string) (err error) {
			r.Threads, err = positive[int](text)
			if r.Threads > mostThreads {
				return fmt.Errorf("give at most %d", mostThreads)
			}
			return err
		}},
	{Name: "memory", Value: "SIZE", Usage: "bound on working memory, such as 512MiB",
		set: func(r *Request, text string) (err error) { r.Memory, err = Size(text); return }},
	{Name: "shard", Value: "I/N", Usage: "only part I, from 1, of N parts that together make the result",
		set: func(r *Request, text string) error {
			numberText, countText, _ := strings.Cut(text, "/")
			r.Shard.Number, _ = positive[int](numberText)
			r.Shard.Count, _ = positive[int](countText)
			if r.Shard.Number < 1 || r.Shard.Number > r.Shard.Count || r.Shard.Count > mostShards {
				return fmt.Errorf("give a part from 1 and a number of parts up to %d, such as 3/16", mostShards)
			}
			return nil
		}},
	{Name: "no-index", Usage: "search, even where an index has the answer",
		set: func(r *Request, text string) (err error) { r.NoIndex, err = switchValue(text); return }},
}

const mostThreads, mostShards = 1024, 1 << 20

// TimeUnit returns the unit in which to read times for a graph. One that has none yet takes any.
func TimeUnit(info db.Info) time.Duration {
	if info.TimeUnit == 0 && info.WithTime == 0 && info.Columns["time"] == "" {
		return time.Second
	}
	return info.TimeUnit
}

// Parse reads a query for a graph whose times have the given unit (zero for dates). Its errors
// wrap [query.ErrInvalid], and spell an option's name with the given prefix.
func Parse(values Values, timeUnit time.Duration, prefix string) (Request, error) {
	r := Request{timeUnit: timeUnit}
	for name := range values {
		if !slices.ContainsFunc(Table, func(p Param) bool { return p.Name == name }) {
			return r, fmt.Errorf("%w: there is no option %q", query.ErrInvalid, name)
		}
	}
	if len(values["max-length"]) == 0 {
		return r, fmt.Errorf("%w: say how long a cycle may be with %s, such as 5, or 'all' for any length",
			query.ErrInvalid, map[bool]string{true: "-k", false: "max_length"}[prefix != ""])
	}
	for _, p := range Table {
		texts := values[p.Name]
		if len(texts) > 1 && !p.Repeats && len(slices.Compact(slices.Clone(texts))) > 1 {
			return r, fmt.Errorf("%w: %s%s is given more than once", query.ErrInvalid, prefix, p.Name)
		}
		for _, text := range texts {
			if err := p.set(&r, text); err != nil {
				return r, fmt.Errorf("%w: %s%s %.60q: %w", query.ErrInvalid, prefix, p.Name, text, err)
			}
		}
	}
	return r, r.Validate()
}

func positive[T int | int64](text string) (T, error) {
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < 1 {
		return 0, errors.New("give a whole number from 1")
	}
	return T(n), nil
}

func number(text string) (*float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(x) {
		return nil, errors.New("give a number such as 2500 or 99.95")
	}
	return &x, nil
}

// Span is [Duration] for a graph whose times have the given unit, or are dates if it is zero.
func Span(text string, timeUnit time.Duration) (time.Duration, error) {
	return Duration(text, cmp.Or(timeUnit, time.Second))
}

func switchValue(text string) (bool, error) {
	on, err := strconv.ParseBool(text)
	if err != nil && text != "" {
		return false, errors.New("give true or false")
	}
	return on || text == "", nil
}

// Pair reads two names as one row of CSV.
func Pair(text string) (*query.Pair, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.TrimLeadingSpace = true
	rows, err := reader.ReadAll()
	if err != nil || len(rows) != 1 || len(rows[0]) != 2 || slices.Contains(rows[0], "") {
		return nil, errors.New(`give two names with a comma between them, and put a name that has a comma in "quotes"`)
	}
	return &query.Pair{From: rows[0][0], To: rows[0][1]}, nil
}

// Size reads a number of bytes such as 512MiB.
func Size(text string) (int64, error) {
	n, err := humanize.ParseBytes(text)
	if err != nil || n == 0 || n > 1<<62 {
		return 0, errors.New("give a size such as 512MiB or 4GB")
	}
	return int64(n), nil
}

// Duration reads a span such as 90s, 1h30m, 7d or 2w. A bare number is of the given unit.
func Duration(text string, unit time.Duration) (time.Duration, error) {
	const day = 24 * time.Hour
	number, rest := text, "0s"
	if at := strings.IndexAny(text, "dw"); at >= 0 {
		number, rest, unit = text[:at], cmp.Or(text[at+1:], "0s"), map[byte]time.Duration{'d': day, 'w': 7 * day}[text[at]]
	} else if strings.ContainsAny(text, "smh") {
		number, rest = "0", text
	}
	// Reading the number as seconds keeps its decimal digits exact.
	whole, fraction, _ := strings.Cut(number, ".")
	units, errWhole := strconv.ParseInt("0"+whole, 10, 64)
	billionths, errFraction := time.ParseDuration("0." + fraction + "0s")
	extra, errRest := time.ParseDuration(rest)
	if errors.Join(errWhole, errFraction, errRest) != nil || strings.Trim(number, ".") == "" || extra < 0 ||
		float64(units+1)*float64(unit)+float64(extra) > 9.2e18 {
		return 0, errors.New("give a span such as 90s, 1h or 7d, of at most 290 years")
	}
	part := unit/time.Second*billionths + unit%time.Second*billionths/time.Second
	return time.Duration(units)*unit + part + extra, nil
}
