package db_test

import (
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

// withAttributes gives most edges attributes, with many equal times and ratios exactly on a bound.
// An edge that has any also has a number of its own as a property.
func withAttributes(rng *rand.Rand, e db.Edge) db.Edge {
	if rng.IntN(12) == 0 {
		return e
	}
	e.Properties = map[string]string{"id": strconv.Itoa(rng.Int())}
	if coin := []string{"", "a", "a", "a", "b", "b"}[rng.IntN(6)]; coin != "" {
		e.Properties["coin"] = coin
	}
	if rng.IntN(20) > 0 {
		e.Time = time.Unix(rng.Int64N(12)-2, 0).UTC()
	}
	e.Amount = []string{"", "-1", "0", "0.1", "0.30", "0.3", "0.3", "0.6", "0.6"}[rng.IntN(9)]
	e.Label = []string{"", "wire", "wire", "wire", "cash"}[rng.IntN(5)]
	return e
}

var attributeColumns = map[string]string{"time": "t", "amount": "a", "label": "l"}

func withRules(rng *rand.Rand, q query.Query) query.Query {
	sometimes := func(oneIn int, set func()) {
		if rng.IntN(oneIn) == 0 {
			set()
		}
	}
	sometimes(6, func() { q.Since = time.Unix(rng.Int64N(3), 0) })
	sometimes(6, func() { q.Until = time.Unix(6+rng.Int64N(4), 0) })
	sometimes(8, func() { q.MinAmount = new(0.1) })
	sometimes(8, func() { q.MaxAmount = new(0.3) })
	sometimes(8, func() { q.Labels = []string{"wire", "unused"} })
	sometimes(8, func() { q.AvoidLabels = []string{"cash", "unused"} })
	sometimes(4, func() { q.PerEdge = true })
	sometimes(4, func() { q.Chronological = true })
	sometimes(2, func() { q.AllowTies = q.Chronological })
	sometimes(4, func() { q.Distinct = true })
	sometimes(5, func() { q.Window = new(time.Duration(rng.IntN(9)) * time.Second) })
	sometimes(5, func() { q.Ratio = &query.Ratio{Low: 0.5, High: []float64{1, 2, 3}[rng.IntN(3)]} })
	return q
}

func admits(q query.Query, e db.Edge) bool {
	amount, _ := strconv.ParseFloat(e.Amount, 64)
	measure := q.Highest + q.Lowest
	needsTime := !q.Since.IsZero() || !q.Until.IsZero() || q.Chronological || q.Window != nil || measure == query.Span
	needsAmount := q.MinAmount != nil || q.MaxAmount != nil || q.Ratio != nil || q.Sum != nil || q.Product != nil ||
		measure == query.Sum || measure == query.Product || measure == query.MinAmount
	return (!needsTime || !e.Time.IsZero()) && (!needsAmount || e.Amount != "") &&
		(q.Since.IsZero() || !e.Time.Before(q.Since)) && (q.Until.IsZero() || e.Time.Before(q.Until)) &&
		(q.MinAmount == nil || amount >= *q.MinAmount) && (q.MaxAmount == nil || amount <= *q.MaxAmount) &&
		(q.Labels == nil || slices.Contains(q.Labels, e.Label)) && !slices.Contains(q.AvoidLabels, e.Label) && (q.Same == "" || sameValue(q, e) != "")
}

// obeys checks the rules between edges on a cycle as it is written, in exact arithmetic.
func obeys(q query.Query, edges []db.Edge) bool {
	for i, e := range edges {
		next, wraps := edges[(i+1)%len(edges)], i == len(edges)-1
		if (q.Chronological && !wraps && (next.Time.Before(e.Time) || (next.Time.Equal(e.Time) && !q.AllowTies))) ||
			(q.Window != nil && slices.ContainsFunc(edges, func(other db.Edge) bool { return other.Time.Sub(e.Time) > *q.Window })) {
			return false
		}
		if sameValue(q, e) != sameValue(q, next) {
			return false
		}
		if q.Ratio != nil && (!wraps || (!q.Chronological && !q.HasEnds())) {
			x, _ := new(big.Rat).SetString(e.Amount)
			y, _ := new(big.Rat).SetString(next.Amount)
			if x.Sign() <= 0 || y.Sign() <= 0 || y.Quo(y, x).Cmp(new(big.Rat).SetFloat64(q.Ratio.Low)) < 0 ||
				y.Cmp(new(big.Rat).SetFloat64(q.Ratio.High)) > 0 {
				return false
			}
		}
	}
	return within(q.Sum, query.Sum, edges) && within(q.Product, query.Product, edges)
}

// obeysSomehow is obeys from any start, in either direction.
func obeysSomehow(q query.Query, edges []db.Edge) bool {
	for start := range edges {
		turned := slices.Concat(edges[start:], edges[:start])
		forward := obeys(q, turned)
		slices.Reverse(turned)
		if forward || obeys(q, turned) {
			return true
		}
	}
	return false
}

// describe names a cycle of edges whatever its start and direction. Parallel edges without
// attributes look alike.
func describe(names []string, edges []db.Edge) string {
	var all []string
	for i, e := range edges {
		e.From, e.To = e.From+" of "+names[i], e.To+" of "+names[(i+1)%len(names)]
		all = append(all, fmt.Sprint(min(e.From, e.To), "-", max(e.From, e.To), e.Time.Unix(), e.Amount, e.Label, e.Properties))
	}
	slices.Sort(all)
	return strings.Join(all, "; ")
}

// answer returns the sorted descriptions of a query's cycles by brute force.
func (m model) answer(q query.Query) []string {
	if q.Distinct {
		return slices.Compact(m.choices(q))
	}
	return m.choices(q)
}

// choices is answer with the ring of a distinct query once for each of its choices.
func (m model) choices(q query.Query) []string {
	return m.choicesWhere(q, func([]db.Edge) bool { return true })
}

func (m model) choicesWhere(q query.Query, counts func([]db.Edge) bool) (found []string) {
	m, q = m.seenBy(q)
	if !q.IsPerEdge() {
		for _, names := range m.cycles(q) {
			found = append(found, strings.Join(names, ","))
		}
		return slices.Sorted(slices.Values(found))
	}
	selected, valid, ringOf := map[string]bool{}, map[string]string{}, map[string]string{}
	for _, walk := range m.closedWalks(q.MaxLength) {
		var edges []db.Edge
		var numbers []int
		for _, s := range walk {
			own := m.ownEnds[s.number]
			if s.From != m.edges[s.number].From {
				own.From, own.To = own.To, own.From
			}
			edges, numbers = append(edges, own), append(numbers, s.number)
		}
		key := fmt.Sprint(slices.Sorted(slices.Values(numbers)))
		if m.isWritten(tails(walk), q) {
			selected[key], ringOf[key] = true, strings.Join(tails(walk), ",")
		}
		if obeys(q, edges) && counts(edges) {
			valid[key] = describe(tails(walk), edges)
		}
	}
	for key, description := range valid {
		if selected[key] && q.Distinct {
			found = append(found, ringOf[key])
		} else if selected[key] {
			found = append(found, description)
		}
	}
	return slices.Sorted(slices.Values(found))
}

// described returns what model.answer would for these cycles, and checks how each is written.
func (m model) described(t *testing.T, q query.Query, all func(func(db.Cycle, error) bool)) (found []string) {
	t.Helper()
	_, q = m.seenBy(q)
	for c, err := range all {
		must(t, err)
		names, edges := c.Vertices(), c.Edges()
		if !q.IsPerEdge() {
			found = append(found, strings.Join(names, ","))
			continue
		}
		first := slices.MinFunc(names, func(a, b string) int { return rank(a) - rank(b) })
		if q.ThroughEdge != nil {
			first = q.ThroughEdge.From
		} else if q.Through != nil {
			first = q.Through[0]
		}
		for i, e := range edges {
			strays := e.From != names[i] || e.To != names[(i+1)%len(names)]
			if (strays && q.MergeBy == "") || !admits(q, e) || (!q.Chronological && names[0] != first) {
				t.Fatalf("%+v: wrongly written: %v", q, edges)
			}
		}
		switch {
		case q.Distinct && obeysSomehow(q, edges):
			found = append(found, strings.Join(names, ","))
		case !q.Distinct && obeys(q, edges):
			found = append(found, describe(names, edges))
		default:
			t.Fatalf("%+v: %v breaks the rules", q, edges)
		}
	}
	return slices.Sorted(slices.Values(found))
}

// verify compares listing, counting and ranking with brute force.
func (m model) verify(t *testing.T, g *db.Reader, q query.Query) {
	t.Helper()
	want := m.answer(q)
	if got := m.described(t, q, g.Cycles(t.Context(), q)); !slices.Equal(got, want) {
		t.Fatalf("%+v\n%+v, edge %v\ngot  %q\nwant %q", m, q, q.ThroughEdge, got, want)
	}
	listed := collect(t, g.Cycles(t.Context(), q))
	var lines, wantLines strings.Builder
	var choices []string
	layout := db.Layout{Separator: ",", Close: "\n"}
	must(t, g.WriteCycles(t.Context(), &lines, q, layout))
	for c, err := range g.Cycles(t.Context(), q) {
		must(t, err)
		wantLines.Write(layout.AppendCycle(nil, c))
		choices = append(choices, slices.Repeat([]string{strings.Join(c.Vertices(), ",")}, int(c.Choices()))...)
	}
	if lines.String() != wantLines.String() {
		t.Fatalf("%+v\n%+v: wrote\n%s\nlisted\n%s", m, q, &lines, &wantLines)
	}
	if q.Distinct && !slices.Equal(slices.Sorted(slices.Values(choices)), m.choices(q)) {
		t.Fatalf("%+v\n%+v: the choices are %q, want %q", m, q, choices, m.choices(q))
	}
	if q.Sort && !slices.IsSortedFunc(listed, compareCycles) {
		t.Fatalf("%+v: not sorted: %v", q, listed)
	}
	counts, err := g.Count(t.Context(), q)
	must(t, err)
	if !maps.Equal(counts.ByLength, lengthsOf(listed)) {
		t.Fatalf("%+v\n%+v: counted %v, listed %v", m, q, counts, lengthsOf(listed))
	}
	for _, edges := range []bool{false, true} {
		gotScores, wantScores := map[string]uint64{}, map[string]uint64{}
		for _, c := range listed {
			seen := map[string]bool{}
			for i, v := range c {
				if w := c[(i+1)%len(c)]; edges && m.undirected && rank(w) < rank(v) {
					v = w + v
				} else if edges {
					v += w
				}
				if !seen[v] {
					seen[v], wantScores[v] = true, wantScores[v]+1
				}
			}
		}
		scores, err := g.Top(t.Context(), q, query.Ranking{Edges: edges, N: 1000})
		for _, s := range scores {
			gotScores[s.Vertex+s.Edge.From+s.Edge.To] += s.Total
		}
		must(t, err)
		if !maps.Equal(gotScores, wantScores) {
			t.Fatalf("%+v\n%+v: ranked %v, want %v", m, q, gotScores, wantScores)
		}
	}
}

func TestEdgeRulesMatchBruteForce(t *testing.T) {
	d := openMemory(t)
	for seed := range uint64(realdata.Effort(80, 400)) {
		rng := rand.New(rand.NewPCG(seed, 3))
		m := randomModel(rng)
		m.edges = m.edges[:min(len(m.edges), 18)]
		for i, e := range m.edges {
			m.edges[i] = withAttributes(rng, e)
		}
		g := m.load(t, d)
		for range 10 {
			q := withRules(rng, m.randomQuery(rng))
			q.Sort = rng.IntN(4) == 0
			m.verify(t, &g.Reader, q)
		}
	}
}

func TestARuleOnAMissingAttributeSaysHowToLoadIt(t *testing.T) {
	g, err := openMemory(t).Load(t.Context(), "g", sequence(parseEdges("a>b")))
	must(t, err)
	for option, q := range map[string]query.Query{
		"Options.Time": {Chronological: true}, "Options.Amount": {MinAmount: new(1.0)}, "Options.Label": {Labels: []string{"x"}},
	} {
		q.MaxLength = 3
		_, err := g.Count(t.Context(), q)
		wantError(t, err, query.ErrInvalid)
		if !strings.Contains(fmt.Sprint(err), option) {
			t.Errorf("%v does not name %s", err, option)
		}
	}
}
