package query

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/internal/text/expression"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// table has a row for each field of Query, but for the callbacks. A new filter on edges needs only
// its field and a row of KindEdge: searches, indexes and every front end then honor it.
var table = []Rule{
	{
		Field: "MaxLength", Name: "max-length", Short: "k", Value: "K", Kind: KindLength,
		Help:      "at most K edges, or 'all' (required)",
		form:      single(func(q *Query) *int { return &q.MaxLength }, lengthOrAll),
		check:     func(q *Query) error { return faultIf(q.MaxLength < 1, "must be 1 or more") },
		covers:    func(wide, narrow *Query) bool { return narrow.MaxLength <= wide.MaxLength },
		canonical: func(q *Query) { q.MaxLength = min(q.MaxLength, Unbounded) },
	},
	{
		Field: "MinLength", Name: "min-length", Value: "N", Kind: KindLength,
		Help: "at least N edges",
		form: single(func(q *Query) *int { return &q.MinLength }, wholeNumber(math.MaxInt)),
		check: func(q *Query) error {
			return cmp.Or(faultIf(q.MinLength < 0, notNegative),
				faultIf(q.MinLength > q.MaxLength, "is above %v", message.Rule("MaxLength")))
		},
		covers: func(wide, narrow *Query) bool { return wide.MinLength <= narrow.MinLength },
		canonical: func(q *Query) {
			if q.MinLength == 1 {
				q.MinLength = 0
			}
		},
	},

	{
		Field: "From", Name: "from", Value: "V", Kind: KindEnds,
		Help: "paths that start at vertex V",
		form: single(func(q *Query) *string { return &q.From }, filledText),
		check: func(q *Query) error {
			return faultIf(q.From == q.To, "and %v name the same vertex; for the cycles that come back to it, ask for cycles with %v",
				message.Rule("To"), message.Rule("Through"))
		},
	},
	{
		Field: "To", Name: "to", Value: "V", Kind: KindEnds,
		Help: "paths that end at vertex V",
		form: single(func(q *Query) *string { return &q.To }, filledText),
	},
	{
		Field: "Through", Name: "through", Value: "V", Kind: KindVertex, Repeats: true,
		Help: "contains vertex V (repeat: contains all)",
		form: list(func(q *Query) *[]string { return &q.Through }), // not sorted: cycles start at the first
	},
	{
		Field: "ThroughEdge", Name: "through-edge", Value: "U,V", Kind: KindVertex,
		Help: "uses an edge from U to V",
		form: optional(func(q *Query) **Pair { return &q.ThroughEdge }, pairOfNames),
	},
	{
		Field: "Avoid", Name: "avoid", Value: "V", Kind: KindVertex, Repeats: true,
		Help:      "does not contain vertex V (repeatable)",
		form:      list(func(q *Query) *[]string { return &q.Avoid }),
		canonical: func(q *Query) { sortSet(&q.Avoid) },
	},

	{
		Field: "Since", Name: "since", Value: "T", Kind: KindEdge, Reads: Time,
		Help: "only edges at or after time T",
		form: moment(func(q *Query) *time.Time { return &q.Since }),
		check: func(q *Query) error {
			if !q.Until.IsZero() && !q.Since.Before(q.Until) {
				return message.New("must be before %v", message.Rule("Until"))
			}
			return checkYear(q.Since)
		},
		admits:    func(q *Query, e Edge) bool { return !e.Time.Before(q.Since) },
		canonical: func(q *Query) { q.Since = q.Since.UTC() },
	},
	{
		Field: "Until", Name: "until", Value: "T", Kind: KindEdge, Reads: Time,
		Help:      "only edges before time T",
		form:      moment(func(q *Query) *time.Time { return &q.Until }),
		check:     func(q *Query) error { return checkYear(q.Until) },
		admits:    func(q *Query, e Edge) bool { return e.Time.Before(q.Until) },
		canonical: func(q *Query) { q.Until = q.Until.UTC() },
	},
	{
		Field: "MinAmount", Name: "min-amount", Value: "X", Kind: KindEdge, Reads: Amount,
		Help: "only edges of amount X or more",
		form: optional(func(q *Query) **float64 { return &q.MinAmount }, decimal),
		check: func(q *Query) error {
			return cmp.Or(faultIf(math.IsNaN(*q.MinAmount), "must be a number"),
				faultIf(q.MaxAmount != nil && *q.MinAmount > *q.MaxAmount, "is above %v", message.Rule("MaxAmount")))
		},
		admits: func(q *Query, e Edge) bool { return e.Amount >= *q.MinAmount },
	},
	{
		Field: "MaxAmount", Name: "max-amount", Value: "X", Kind: KindEdge, Reads: Amount,
		Help:   "only edges of amount X or less",
		form:   optional(func(q *Query) **float64 { return &q.MaxAmount }, decimal),
		check:  func(q *Query) error { return faultIf(math.IsNaN(*q.MaxAmount), "must be a number") },
		admits: func(q *Query, e Edge) bool { return e.Amount <= *q.MaxAmount },
	},
	{
		Field: "Labels", Name: "label", Value: "L", Kind: KindEdge, Reads: Label, Repeats: true,
		Help:      "only edges with label L (repeat: with any of them)",
		form:      list(func(q *Query) *[]string { return &q.Labels }),
		check:     func(q *Query) error { return checkLabels(q.Labels) },
		admits:    func(q *Query, e Edge) bool { return slices.Contains(q.Labels, e.Label) },
		canonical: func(q *Query) { sortSet(&q.Labels) },
	},
	{
		Field: "AvoidLabels", Name: "avoid-label", Value: "L", Kind: KindEdge, Reads: Label, Repeats: true,
		Help:      "no edges with label L (repeatable)",
		form:      list(func(q *Query) *[]string { return &q.AvoidLabels }),
		check:     func(q *Query) error { return checkLabels(q.AvoidLabels) },
		admits:    func(q *Query, e Edge) bool { return !slices.Contains(q.AvoidLabels, e.Label) },
		lenient:   true,
		canonical: func(q *Query) { sortSet(&q.AvoidLabels) },
	},

	{
		Field: "Where", Name: "where", Value: "EXPR", Kind: KindEdge, Repeats: true,
		Help:      "only edges for which EXPR holds, such as 'amount > source.balance / 2' (repeatable)",
		form:      list(func(q *Query) *[]string { return &q.Where }),
		check:     func(q *Query) error { return checkExpressions(q.Where...) },
		columns:   func(q *Query) []string { return namesIn(q.Where) },
		canonical: func(q *Query) { sortSet(&q.Where) },
	},
	{
		Field: "AvoidWhere", Name: "avoid-where", Value: "EXPR", Kind: KindEdge, Repeats: true,
		Help:      `no vertex for which EXPR holds, such as 'name matches "_test"' (repeatable)`,
		form:      list(func(q *Query) *[]string { return &q.AvoidWhere }),
		check:     func(q *Query) error { return checkExpressions(q.AvoidWhere...) },
		canonical: func(q *Query) { sortSet(&q.AvoidWhere) },
	},
	{
		Field: "ThroughWhere", Name: "through-where", Value: "EXPR", Kind: KindVertex, Repeats: true,
		Help:      "contains a vertex for which EXPR holds, such as 'risk >= 8' (repeat: one for each)",
		form:      list(func(q *Query) *[]string { return &q.ThroughWhere }),
		check:     func(q *Query) error { return checkExpressions(q.ThroughWhere...) },
		canonical: func(q *Query) { sortSet(&q.ThroughWhere) },
	},
	{
		Field: "MergeBy", Name: "merge-by", Value: "EXPR", Kind: KindMerge,
		Help:  "vertices with one value of EXPR, such as 'owner', are one vertex",
		form:  single(func(q *Query) *string { return &q.MergeBy }, filledText),
		check: func(q *Query) error { return checkExpressions(q.MergeBy) },
	},
	{
		Field: "Chordless", Name: "chordless", Kind: KindShape,
		Help:  "no other edge joins two of the cycle's vertices",
		form:  single(func(q *Query) *bool { return &q.Chordless }, onOrOff),
		check: checkNoEnds,
	},
	{
		Field: "Baseline", Name: "baseline", Value: "SRC", Kind: KindNovelty,
		Help:  "only new cycles: those with a pair of vertices that SRC does not join",
		form:  single(func(q *Query) *string { return &q.Baseline }, filledText),
		check: checkNoEnds,
	},
	{
		Field: "FilterBaseline", Name: "filter-baseline", Kind: KindNovelty,
		Help:  "with a baseline: only those of its edges count that pass the filters on edges",
		form:  single(func(q *Query) *bool { return &q.FilterBaseline }, onOrOff),
		check: func(q *Query) error { return faultIf(q.Baseline == "", "needs %v", message.Rule("Baseline")) },
	},

	{
		Field: "PerEdge", Name: "per-edge", Kind: KindPath,
		Help: "each choice of parallel edges is a cycle, shown with its edges",
		form: single(func(q *Query) *bool { return &q.PerEdge }, onOrOff),
	},
	{
		Field: "Chronological", Name: "chronological", Kind: KindPath, Reads: Time,
		Help: "times rise strictly along the cycle",
		form: single(func(q *Query) *bool { return &q.Chronological }, onOrOff),
	},
	{
		Field: "AllowTies", Name: "allow-ties", Kind: KindPath,
		Help:  "with chronological: times may stay level",
		form:  single(func(q *Query) *bool { return &q.AllowTies }, onOrOff),
		check: func(q *Query) error { return faultIf(!q.Chronological, "needs %v", message.Rule("Chronological")) },
	},
	{
		Field: "Window", Name: "window", Value: "D", Kind: KindPath, Reads: Time,
		Help:  "at most D from earliest to latest edge: 90s, 1h, 7d, or a number in the times' own unit",
		form:  optional(func(q *Query) **time.Duration { return &q.Window }, span),
		check: func(q *Query) error { return faultIf(*q.Window < 0, notNegative) },
	},
	{
		Field: "Ratio", Name: "ratio", Value: "LO:HI", Kind: KindPath, Reads: Amount,
		Help: "each amount divided by the one before lies from LO to HI",
		form: optional(func(q *Query) **Ratio { return &q.Ratio }, ratioBounds),
		check: func(q *Query) error {
			sound := 0 <= q.Ratio.Low && q.Ratio.Low <= q.Ratio.High && q.Ratio.High > 0
			return faultIf(!sound, "needs the lower bound first, and neither may be negative nor both zero")
		},
	},
	{
		Field: "Sum", Name: "sum", Value: "LO:HI", Kind: KindPath, Reads: Amount,
		Help:  "the amounts add up to from LO to HI; either may be left out, as in 30:",
		form:  optional(func(q *Query) **Range { return &q.Sum }, openBounds),
		check: func(q *Query) error { return checkRange(q.Sum) },
	},
	{
		Field: "Product", Name: "product", Value: "LO:HI", Kind: KindPath, Reads: Amount,
		Help:  "the amounts multiply to from LO to HI; either may be left out, as in :-1",
		form:  optional(func(q *Query) **Range { return &q.Product }, openBounds),
		check: func(q *Query) error { return checkRange(q.Product) },
	},
	{
		Field: "Same", Name: "same", Value: "COL", Kind: KindPath,
		Help:    "all edges have one value of COL: a property, 'label', 'amount', or several as A+B",
		form:    single(func(q *Query) *string { return &q.Same }, filledText),
		columns: func(q *Query) []string { return namesInSame(q.Same) },
	},
	{
		Field: "Distinct", Name: "distinct", Kind: KindPath,
		Help: "each ring of vertices once, with one choice of its edges as an example",
		form: single(func(q *Query) *bool { return &q.Distinct }, onOrOff),
	},

	{
		Field: "Highest", Name: "highest", Value: "M", Kind: KindOrder, Choices: measures,
		Help: "highest first, by " + measureNames,
		form: single(func(q *Query) *Measure { return &q.Highest }, measureName),
		check: func(q *Query) error {
			return cmp.Or(checkMeasure(q.Highest), faultIf(q.Lowest != "", "and %v contradict each other", message.Rule("Lowest")))
		},
		reads: func(q *Query) Attributes { return q.Highest.reads() },
	},
	{
		Field: "Lowest", Name: "lowest", Value: "M", Kind: KindOrder, Choices: measures,
		Help:  "lowest first, by " + measureNames,
		form:  single(func(q *Query) *Measure { return &q.Lowest }, measureName),
		check: func(q *Query) error { return checkMeasure(q.Lowest) },
		reads: func(q *Query) Attributes { return q.Lowest.reads() },
	},
	{
		Field: "MixCurrencies", Name: "mix-currencies", Kind: KindWork,
		Help: "add and compare amounts as they stand, whatever their currencies",
		form: single(func(q *Query) *bool { return &q.MixCurrencies }, onOrOff),
	},
	{
		Field: "Show", Name: "show", Value: "PROP", Kind: KindWork, Repeats: true,
		Help: "show this property of each vertex, or 'all' (repeatable)",
		form: list(func(q *Query) *[]string { return &q.Show }),
	},
	{
		Field: "Sort", Name: "sort", Kind: KindWork,
		Help: "order by length, then by names",
		form: single(func(q *Query) *bool { return &q.Sort }, onOrOff),
	},
	{
		Field: "Limit", Name: "limit", Value: "N", Kind: KindPart,
		Help:  "stop after N cycles, or 'all'",
		form:  single(func(q *Query) *int64 { return &q.Limit }, countOrAll),
		check: func(q *Query) error { return faultIf(q.Limit < 0, notNegative) },
	},
	{
		Field: "Threads", Name: "threads", Value: "N", Kind: KindWork,
		Help:  "search on N threads (default: all cores)",
		form:  single(func(q *Query) *int { return &q.Threads }, wholeNumber(1024)),
		check: func(q *Query) error { return faultIf(q.Threads < 0, notNegative) },
	},
	{
		Field: "Memory", Name: "memory", Value: "SIZE", Kind: KindWork,
		Help:  "bound on working memory, such as 512MiB",
		form:  single(func(q *Query) *int64 { return &q.Memory }, byteSize),
		check: func(q *Query) error { return faultIf(q.Memory < 0, notNegative) },
	},
	{
		Field: "Shard", Name: "shard", Value: "I/N", Kind: KindPart,
		Help: "only part I, from 1, of N parts that together make the result",
		form: single(func(q *Query) *Shard { return &q.Shard }, partOfMany),
		check: func(q *Query) error {
			return faultIf(q.Shard.Number < 1 || q.Shard.Number > q.Shard.Count, "needs a number from 1 to the number of shards")
		},
		canonical: func(q *Query) {
			if q.Shard.Count == 1 {
				q.Shard = Shard{}
			}
		},
	},
	{
		Field: "NoIndex", Name: "no-index", Kind: KindWork,
		Help: "search, even where an index has the answer",
		form: single(func(q *Query) *bool { return &q.NoIndex }, onOrOff),
	},
}

const notNegative = "must not be negative"

func faultIf(wrong bool, format string, args ...any) error {
	if wrong {
		return message.New(format, args...)
	}
	return nil
}

func checkNoEnds(q *Query) error {
	return faultIf(q.HasEnds(), "is for cycles, and takes no %v or %v", message.Rule("From"), message.Rule("To"))
}

func checkYear(t time.Time) error {
	year := t.UTC().Year()
	return faultIf(year < 0 || year > 9999, "must lie in the years 0 to 9999")
}

func checkLabels(labels []string) error {
	return faultIf(slices.Contains(labels, ""), "must not have an empty label")
}

func checkRange(r *Range) error {
	return faultIf(!(r.Low <= r.High), "needs the lower bound first")
}

var (
	measures     = []string{string(Sum), string(Product), string(MinAmount), string(Span), string(Length)}
	measureNames = strings.Join(measures[:len(measures)-1], ", ") + " or " + measures[len(measures)-1]
)

func checkMeasure(m Measure) error {
	return faultIf(!slices.Contains(measures, string(m)), "must be %s", measureNames)
}

func checkExpressions(texts ...string) error {
	for _, text := range texts {
		if _, err := expression.Parse(text); err != nil {
			return message.New("cannot be read: %v", err)
		}
	}
	return nil
}

func namesIn(expressions []string) (names []string) {
	for _, text := range expressions {
		if e, err := expression.Parse(text); err == nil {
			names = append(names, e.Names()...)
		}
	}
	return names
}

func sortSet(set *[]string) {
	slices.Sort(*set)
	*set = slices.Compact(*set)
}

// namesInSame also gives a name with a plus whole, since a column may have it.
func namesInSame(same string) (names []string) {
	for part := range strings.SplitSeq(same, "+") {
		names = append(names, strings.TrimSpace(part))
	}
	return slices.Compact(append(names, same))
}
