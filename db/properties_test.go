package db_test

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

// The model knows each expression that the tests use as a plain function.

func number(text string) (float64, bool) {
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil
}

var edgeExpressions = map[string]func(e db.Edge, source, target map[string]string) bool{
	`amount >= source.risk / 10`: func(e db.Edge, source, _ map[string]string) bool {
		amount, hasAmount := number(e.Amount)
		risk, hasRisk := number(source["risk"])
		return hasAmount && hasRisk && amount >= risk/10
	},
	`coin != "b" || time > 5`: func(e db.Edge, _, _ map[string]string) bool { return e.Properties["coin"] != "b" || e.Time.Unix() > 5 },
	`from != "10" && target.owner != "200"`: func(e db.Edge, _, target map[string]string) bool {
		return e.From != "10" && target["owner"] != "200"
	},
	`label != "cash"`: func(e db.Edge, _, _ map[string]string) bool { return e.Label != "cash" },
}

var vertexExpressions = map[string]func(name string, properties map[string]string) bool{
	`risk >= 3`:           func(_ string, p map[string]string) bool { return p["risk"] >= "3" },
	`owner == "é"`:        func(_ string, p map[string]string) bool { return p["owner"] == "é" },
	`len(name) == 1`:      func(name string, _ map[string]string) bool { return len([]rune(name)) == 1 },
	`name in ["Bob", 10]`: func(name string, _ map[string]string) bool { return name == "Bob" || name == "10" },
}

// owners are the names of merged vertices. A vertex of such a name always has an owner, so that no two
// vertices of a result look alike.
var owners = []string{"-3", "200", "b", "é"}

func ownerOf(name string, properties map[string]string) string {
	if properties["owner"] == "" && slices.Contains(owners, name) {
		return name
	}
	return properties["owner"]
}

const byOwner = `owner ?? (name in ["-3", "200", "b", "é"] ? name : nil)`

func pick[T any](rng *rand.Rand, choices map[string]T) string {
	return slices.Sorted(maps.Keys(choices))[rng.IntN(len(choices))]
}

func randomProperties(rng *rand.Rand) map[string]string {
	properties := map[string]string{"risk": []string{"", "1", "3", "3", "5"}[rng.IntN(5)], "owner": ""}
	if rng.IntN(3) > 0 {
		properties["owner"] = owners[rng.IntN(len(owners))]
	}
	return properties
}

func withPropertyRules(rng *rand.Rand, q query.Query) query.Query {
	for rng.IntN(5) == 0 {
		q.Where = append(q.Where, pick(rng, edgeExpressions))
	}
	for rng.IntN(9) == 0 {
		q.AvoidWhere = append(q.AvoidWhere, pick(rng, vertexExpressions))
	}
	for rng.IntN(4) == 0 {
		q.ThroughWhere = append(q.ThroughWhere, pick(rng, vertexExpressions))
	}
	if rng.IntN(4) == 0 {
		q.MergeBy = byOwner
	}
	if rng.IntN(5) == 0 {
		q.Same = []string{"label", "coin", "amount", "coin+label"}[rng.IntN(4)]
	}
	return q
}

func sameValue(q query.Query, e db.Edge) string {
	amount, hasAmount := number(e.Amount)
	switch coin := e.Properties["coin"]; {
	case q.Same == "label":
		return e.Label
	case q.Same == "amount" && hasAmount:
		return fmt.Sprint(amount + 0)
	case q.Same == "coin+label" && coin != "" && e.Label != "":
		return coin + " " + e.Label
	}
	return e.Properties[q.Same]
}

// modelSource loads a model with the properties of its vertices.
type modelSource struct {
	db.Source
	vertices map[string]map[string]string
}

func (s modelSource) VertexProperties() iter.Seq2[db.Vertex, error] {
	return func(yield func(db.Vertex, error) bool) {
		for name, properties := range s.vertices {
			if !yield(db.Vertex{Name: name, Properties: properties}, nil) {
				return
			}
		}
	}
}

// names returns the model's vertices.
func (m model) names() []string {
	names := slices.Collect(maps.Keys(m.vertices))
	for _, e := range m.edges {
		names = append(names, e.From, e.To)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// seenBy returns the graph that a query searches, and the query in the names of that. An edge has its own
// ends as the property ends.
func (m model) seenBy(q query.Query) (model, query.Query) {
	merged := func(name string) string {
		if owner := ownerOf(name, m.vertices[name]); q.MergeBy != "" && owner != "" {
			return owner
		}
		return name
	}
	isMerged := func(name string) bool {
		return q.MergeBy != "" && slices.ContainsFunc(m.names(), func(v string) bool { return ownerOf(v, m.vertices[v]) == name })
	}
	meant := func(name string) string {
		if isMerged(name) || !slices.Contains(m.names(), name) {
			return name
		}
		return merged(name)
	}
	avoided := func(name string) bool {
		return (slices.Contains(q.Avoid, name) && !isMerged(name)) ||
			slices.ContainsFunc(q.AvoidWhere, func(text string) bool { return vertexExpressions[text](name, m.vertices[name]) })
	}
	seen := model{undirected: m.undirected}
	for _, e := range m.edges {
		fails := func(text string) bool { return !edgeExpressions[text](e, m.vertices[e.From], m.vertices[e.To]) }
		inside := q.MergeBy != "" && merged(e.From) == merged(e.To)
		if admits(q, e) && !inside && !avoided(e.From) && !avoided(e.To) && !slices.ContainsFunc(q.Where, fails) {
			seen.ownEnds = append(seen.ownEnds, e)
			e.From, e.To = merged(e.From), merged(e.To)
			seen.edges = append(seen.edges, e)
		}
	}
	for _, e := range m.baseline {
		filters, _ := q.EdgeFilters()
		if !avoided(e.From) && !avoided(e.To) && (!q.FilterBaseline || admits(filters, e)) {
			seen.baseline = append(seen.baseline, db.Edge{From: merged(e.From), To: merged(e.To)})
		}
	}
	for _, text := range q.ThroughWhere {
		var set []string
		for _, name := range m.names() {
			if vertexExpressions[text](name, m.vertices[name]) && !avoided(name) {
				set = append(set, merged(name))
			}
		}
		seen.throughSets = append(seen.throughSets, set)
	}
	inNames := q
	inNames.Through, inNames.Avoid = nil, slices.DeleteFunc(slices.Clone(q.Avoid), func(name string) bool { return !isMerged(name) })
	for _, name := range q.Through {
		inNames.Through = append(inNames.Through, meant(name))
	}
	if e := q.ThroughEdge; e != nil {
		inNames.ThroughEdge = &query.Pair{From: meant(e.From), To: meant(e.To)}
	}
	return seen, inNames
}

func TestPropertyRulesMatchBruteForce(t *testing.T) {
	d := openMemory(t)
	for seed := range uint64(realdata.Effort(80, 400)) {
		rng := rand.New(rand.NewPCG(seed, 5))
		m := randomModel(rng)
		m.edges, m.vertices = m.edges[:min(len(m.edges), 18)], map[string]map[string]string{}
		for i, e := range m.edges {
			m.edges[i] = withAttributes(rng, e)
			m.vertices[e.From] = randomProperties(rng)
		}
		g := m.load(t, d)
		for range 10 {
			q := m.randomQuery(rng)
			if rng.IntN(2) == 0 {
				q = withRules(rng, q)
			}
			q = withPropertyRules(rng, q)
			q.Sort = rng.IntN(4) == 0
			m.verify(t, &g.Reader, q)
		}
	}
}

// Many matches are searched on the whole graph, and few around themselves.
func TestThroughWhereGivesTheSameByEveryWay(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 6))
	for _, undirected := range []bool{false, true} {
		m := model{undirected: undirected, vertices: map[string]map[string]string{}}
		for range 260 {
			e := withAttributes(rng, db.Edge{From: strconv.Itoa(rng.IntN(90)), To: strconv.Itoa(rng.IntN(90))})
			m.edges, m.vertices[e.From] = append(m.edges, e), map[string]string{"n": e.From}
		}
		g := m.load(t, openMemory(t))
		for _, below := range []int{0, 1, 5, 25, 60} {
			for _, q := range []query.Query{{MaxLength: 5}, {MaxLength: 4, PerEdge: true}, {MaxLength: 8, Chronological: true, Distinct: true}} {
				want := slices.DeleteFunc(collect(t, g.Cycles(t.Context(), q)), func(names []string) bool {
					return !slices.ContainsFunc(names, func(name string) bool {
						x, _ := number(m.vertices[name]["n"])
						return name == m.vertices[name]["n"] && x < float64(below)
					})
				})
				q.ThroughWhere = []string{fmt.Sprint("n < ", below)}
				var got [][]string
				sum := map[int]uint64{}
				for q.Shard = (query.Shard{Number: 1, Count: 3}); q.Shard.Number <= 3; q.Shard.Number++ {
					got = append(got, collect(t, g.Cycles(t.Context(), q))...)
					counts, err := g.Count(t.Context(), q)
					must(t, err)
					for length, n := range counts.ByLength {
						sum[length] += n
					}
				}
				q.Shard = query.Shard{}
				counts, err := g.Count(t.Context(), q)
				must(t, err)
				byBytes := func(all [][]string) [][]string { return slices.SortedFunc(slices.Values(all), slices.Compare) }
				if !sameCycles(byBytes(got), byBytes(want)) || !maps.Equal(counts.ByLength, lengthsOf(want)) || !maps.Equal(sum, lengthsOf(want)) {
					t.Fatalf("%+v: listed %d, counted %v and in shards %v, want %v", q, len(got), counts, sum, lengthsOf(want))
				}
			}
		}
	}
}

func TestCountsUnderExpressionsUseTheFormula(t *testing.T) {
	g := model{edges: completeGraph(120)}.load(t, openMemory(t))
	cyclesOf7 := func(n uint64) uint64 { return n * (n - 1) * (n - 2) * (n - 3) * (n - 4) * (n - 5) * (n - 6) / 7 }
	for text, want := range map[string]uint64{
		`--where "from < 50"`:                                      cyclesOf7(50),
		`--avoid-where "name >= 50"`:                               cyclesOf7(50),
		`--merge-by "name % 50"`:                                   cyclesOf7(50),
		`--through-where "name < 50"`:                              cyclesOf7(120) - cyclesOf7(70),
		`--through-where "name < 2"`:                               cyclesOf7(120) - cyclesOf7(118),
		`--through-where "name < 50" --through-where "name >= 60"`: cyclesOf7(120) - cyclesOf7(70) - cyclesOf7(60) + cyclesOf7(10),
	} {
		q, err := query.ParseText("-k 7 "+text, 0)
		must(t, err)
		var plan string
		q.Explain = func(r query.Report) { plan = strings.Join(r.Plan, "; ") }
		counts, err := g.Count(t.Context(), q)
		if err != nil || counts.ByLength[7] != want || !strings.Contains(plan, "by formula") {
			t.Errorf("%s: %d by %q, %v; want %d", text, counts.ByLength[7], plan, err, want)
		}
	}
}

func TestVertexPropertiesLastAndCanBeChanged(t *testing.T) {
	m := model{edges: parseEdges("a>b b>a"), vertices: map[string]map[string]string{"a": {"risk": "9", "": ""}}}
	d := openMemory(t)
	_, err := d.LoadFrom(t.Context(), "g", modelSource{db.NewSource(sequence(m.edges), db.Schema{}), m.vertices}, nil)
	wantError(t, err, db.ErrInvalidInput)
	delete(m.vertices["a"], "")
	for i := range 600 { // more than a page
		m.vertices[strconv.Itoa(i)] = map[string]string{"note": strings.Repeat("x", i+1)}
	}
	g := m.load(t, d)
	before, err := g.Fingerprint(t.Context())
	must(t, err)
	tx, err := g.Begin(t.Context())
	must(t, err)
	_, err = tx.RemoveVertex("7")
	must(t, errors.Join(err, tx.SetVertex(db.Vertex{Name: "a", Properties: map[string]string{"risk": "", "owner": "o"}}),
		tx.SetVertex(db.Vertex{Name: "8", Properties: m.vertices["8"]}), tx.SetVertex(db.Vertex{Name: "new", Properties: map[string]string{"risk": "1"}})))
	changes, err := tx.Commit()
	if after, _ := g.Fingerprint(t.Context()); err != nil || changes.VerticesChanged != 1 || after == before {
		t.Errorf("%+v, %v", changes, err)
	}
	delete(m.vertices, "7")
	m.vertices["a"], m.vertices["b"], m.vertices["new"] = map[string]string{"owner": "o"}, nil, map[string]string{"risk": "1"}
	must(t, g.Optimize(t.Context(), 0))
	got := map[string]map[string]string{}
	for v, err := range g.VertexProperties(t.Context()) {
		must(t, err)
		got[v.Name] = v.Properties
	}
	if !maps.EqualFunc(got, m.vertices, maps.Equal) {
		t.Errorf("%d vertices, a is %v", len(got), got["a"])
	}
	for c, err := range g.Cycles(t.Context(), query.Query{MaxLength: 2, Show: []string{"all"}}) {
		if got := fmt.Sprint(c.Properties(), err); got != "[map[owner:o] map[]] <nil>" {
			t.Error(got)
		}
	}
}

func TestAVertexWithoutAValueStaysApartFromAMergedOneOfItsName(t *testing.T) {
	m := model{edges: parseEdges("a>x x>7"), vertices: map[string]map[string]string{"a": {"owner": "7"}}}
	m.vertices["7"] = nil
	if found := collect(t, m.load(t, openMemory(t)).Cycles(t.Context(), query.Query{MaxLength: 3, MergeBy: "owner"})); found != nil {
		t.Error(found)
	}
}

func TestANameThatTheGraphLacksListsThoseItHas(t *testing.T) {
	g := model{edges: parseEdges("a>b"), vertices: map[string]map[string]string{"a": {"Home Country": "DE"}}}.load(t, openMemory(t))
	for text, want := range map[string]string{
		`--where "coins > 1"`:          "from, source, to, target, time, amount, label, coin, id",
		`--where "target.contry == 1"`: "name, home_country",
		`--avoid-where x`:              "Query.AvoidWhere: there is no \"x\"; the names are name, home_country (1:1)\n | x\n | ^",
		`--through-where "name +"`:     "Query.ThroughWhere cannot be read",
		`--merge-by [name]`:            "this is a list",
		`--same coins`:                 "they have amount, label, coin, id",
		`--show x`:                     "they have home_country",
	} {
		q, err := query.ParseText("-k 3 "+text, 0)
		if err == nil {
			_, err = g.Count(t.Context(), q)
		}
		if !errors.Is(err, query.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", text, err, want)
		}
	}
}
