package query

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

// samples has two different values for each rule, the first of them awkward.
var samples = map[string][2]any{
	"MaxLength":      {Unbounded, 9},
	"MinLength":      {2, 3},
	"From":           {`a "b"`, "a"},
	"To":             {"--to", "b"},
	"Through":        {[]string{"z", "", "-k", `a "b"`, "tab\t\u202e"}, []string{"a"}},
	"ThroughEdge":    {&Pair{` a,"b"`, "c\r\nd"}, &Pair{"a", "b"}},
	"Avoid":          {[]string{"a b", `c\`}, []string{"a"}},
	"Since":          {time.Date(1500, 1, 2, 3, 4, 5, 6, time.UTC), time.Unix(7, 250).UTC()},
	"Until":          {time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC), time.Unix(1e9, 1).UTC()},
	"MinAmount":      {new(math.Inf(-1)), new(0.0)},
	"MaxAmount":      {new(0.1 + 0.2), new(1e30)},
	"Labels":         {[]string{"fee", "wire transfer"}, []string{"fee"}},
	"AvoidLabels":    {[]string{"fee", "type only"}, []string{"fee"}},
	"Where":          {[]string{`a == "b c"`, "amount > 1"}, []string{"true"}},
	"AvoidWhere":     {[]string{"name in ['a',\n'b']"}, []string{"true"}},
	"ThroughWhere":   {[]string{"a", "b"}, []string{"a"}},
	"MergeBy":        {`split(name, "/")[0]`, "owner"},
	"Same":           {"Payment Currency", "label"},
	"Show":           {[]string{"risk", "a b"}, []string{"all"}},
	"Chordless":      {true, false},
	"Baseline":       {"old graph.csv", "main"},
	"Sum":            {&Range{math.Inf(-1), -1e-9}, &Range{30, math.Inf(1)}},
	"Product":        {&Range{0.1, 0.1}, &Range{math.Inf(-1), math.Inf(1)}},
	"Highest":        {MinAmount, Length},
	"Lowest":         {Span, Sum},
	"PerEdge":        {true, false},
	"Chronological":  {true, false},
	"FilterBaseline": {true, false},
	"AllowTies":      {true, false},
	"Distinct":       {true, false},
	"Window":         {new(time.Duration(math.MaxInt64)), new(time.Duration(0))},
	"Ratio":          {&Ratio{0, math.Inf(1)}, &Ratio{0.9, 1}},
	"Sort":           {true, false},
	"Limit":          {int64(math.MaxInt64), int64(1)},
	"Threads":        {3, 1},
	"Memory":         {int64(123456789), int64(1)},
	"Shard":          {Shard{3, 16}, Shard{1, 2}},
	"MixCurrencies":  {true, false},
	"NoIndex":        {true, false},
}

func with(q Query, rule Rule, sample int) Query {
	reflect.ValueOf(&q).Elem().FieldByName(rule.Field).Set(reflect.ValueOf(samples[rule.Field][sample]))
	return q
}

func TestEveryFieldOfAQueryIsInOneRow(t *testing.T) {
	for field := range reflect.TypeFor[Query]().Fields() {
		rows := slices.DeleteFunc(Rules(), func(r Rule) bool { return r.Field != field.Name })
		if field.Type.Kind() == reflect.Func {
			continue // a callback selects nothing
		}
		if len(rows) != 1 || samples[field.Name][0] == nil {
			t.Fatalf("Query.%s is in %d rows of the table; it needs one, and samples in this test", field.Name, len(rows))
		}
		q := with(Query{}, rows[0], 0)
		if given := slices.Collect(q.Given()); len(given) != 1 || given[0].Field != field.Name {
			t.Errorf("the row of Query.%s looks at another field", field.Name)
		}
		if (rows[0].Kind == KindEdge && rows[0].Value != "EXPR") != (rows[0].admits != nil) {
			t.Errorf("Query.%s: just the filters on edges have a test", field.Name)
		}
	}
}

func TestAQueryParsesBackFromItsText(t *testing.T) {
	var queries []Query
	for sample := range 2 {
		var all Query
		for _, rule := range table {
			all.Highest = ""           // it contradicts the next rule
			if rule.Kind == KindEnds { // and these contradict several
				queries = append(queries, with(all, rule, sample))
				continue
			}
			all = with(all, rule, sample)
			queries = append(queries, all, with(Query{MaxLength: 9, Chronological: true, Baseline: "old"}, rule, sample))
		}
	}
	for _, q := range queries {
		for _, unit := range []time.Duration{0, time.Second, time.Millisecond} {
			if got, err := ParseText(q.Text(unit), unit); err != nil || !reflect.DeepEqual(got, q) {
				t.Errorf("%s came back as %+v, %v", q.Text(unit), got, err)
			}
			if got, err := Parse(q.Values(unit), unit); err != nil || !reflect.DeepEqual(got, q) {
				t.Errorf("%v came back as %+v, %v", q.Values(unit), got, err)
			}
		}
	}
}

func TestOnlyQueriesWithTheSameRulesOnEdgesCoverEachOther(t *testing.T) {
	base := Query{MaxLength: 9}
	for _, rule := range table {
		a, b := with(base, rule, 0), with(base, rule, 1)
		got := [...]bool{a.Covers(&a), a.Covers(&b), b.Covers(&a), base.Covers(&a), a.Covers(&base)}
		want := [...]bool{true, false, false, false, false}
		switch {
		case rule.Field == "MaxLength":
			want = [...]bool{true, true, false, false, true}
		case rule.Field == "MinLength":
			want = [...]bool{true, true, false, true, false}
		case rule.Kind == KindVertex || rule.Kind == KindPart:
			want[3] = true
		case rule.Kind == KindWork:
			want = [...]bool{true, true, true, true, true}
		}
		if got != want {
			t.Errorf("Query.%s: %v, want %v", rule.Field, got, want)
		}
	}
}

func TestQueriesThatMeanTheSameHaveOneCanonicalText(t *testing.T) {
	q := Query{
		MaxLength: math.MaxInt, MinLength: 1, Labels: []string{"b", "a", "b"}, PerEdge: true, Chronological: true,
		Since: time.Date(2024, 1, 1, 1, 0, 0, 0, time.FixedZone("", 3600)), Shard: Shard{1, 1}, Threads: 2,
	}
	canonical := q.Only(^KindWork)
	if got := canonical.Text(0); got != "-k all --since 2024-01-01T00:00:00Z --label a --label b --chronological" {
		t.Error(got)
	}
	if q.Labels[0] != "b" {
		t.Error("the query itself was changed")
	}
}

func TestFilter(t *testing.T) {
	edges := map[string]Edge{
		"bare": {Amount: math.NaN()},
		"fee":  {Time: time.Unix(5, 0), Amount: 1, Label: "fee"},
		"wire": {Time: time.Unix(9, 0), Amount: 20, Label: "wire"},
	}
	for text, want := range map[string]string{
		"--since 9":                "wire",
		"--until 9":                "fee",
		"--min-amount 20":          "wire",
		"--max-amount 1":           "fee",
		"--label fee":              "fee",
		"--label fee --since 6":    "",
		"--label fee --label wire": "fee wire",
		"--avoid-label fee":        "bare wire",
		"--chronological":          "fee wire",
		"--ratio 1:2":              "fee wire",
	} {
		q, err := ParseText("-k 3 "+text, time.Second)
		if err != nil {
			t.Fatal(err)
		}
		var admitted []string
		for _, name := range []string{"bare", "fee", "wire"} {
			if q.Filter(0)(edges[name]) {
				admitted = append(admitted, name)
			}
		}
		if got := strings.Join(admitted, " "); got != want {
			t.Errorf("%s admits %q, want %q", text, got, want)
		}
	}
	if q := (Query{Chronological: true}); q.Filter(Time) != nil {
		t.Error("there is a filter that admits every edge")
	}
}

func TestErrorsNameTheField(t *testing.T) {
	for text, want := range map[string]string{
		"":                                   "with Query.MaxLength",
		"-k 0":                               `Query.MaxLength "0": give a number`,
		"-k 3 -k 4":                          "Query.MaxLength is given more than once",
		"-k 3 --min-length 4":                "Query.MinLength is above Query.MaxLength",
		"-k 3 --since 5 --until 5":           "Query.Since must be before Query.Until",
		"-k 3 --until 0001-01-01T00:00:00Z":  "Query.Until",
		"-k 3 --min-amount 2 --max-amount 1": "Query.MinAmount is above Query.MaxAmount",
		`-k 3 --label ""`:                    "Query.Labels must not have an empty label",
		"-k 3 --ratio 2:1":                   "Query.Ratio needs the lower bound first",
		"-k 3 --window":                      "Query.Window needs a value",
		"-k 3 --color red":                   `no rule "--color"`,
		`-k 3 --through "a`:                  "not closed",
	} {
		if _, err := ParseText(text, time.Second); !errors.Is(err, ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", text, err, want)
		}
	}
}
