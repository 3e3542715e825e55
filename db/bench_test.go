package db_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

func loadReal(tb testing.TB, name string, options edgefile.Options) *db.Graph {
	tb.Helper()
	source := edgefile.NewReader(options, edgefile.File(realdata.Path(tb, name)))
	d, err := db.Open(tb.TempDir(), nil)
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = d.Close() })
	g, err := d.LoadFrom(tb.Context(), "g", source, nil)
	if err != nil {
		tb.Fatal(err)
	}
	return g
}

// BenchmarkList hands over every cycle in each of the library's ways.
func BenchmarkList(b *testing.B) {
	for _, c := range []struct {
		name, file string
		query.Query
	}{
		{"as-caida", "as-caida.txt.gz", query.Query{MaxLength: 5}},
		{"hub", "as-caida.txt.gz", query.Query{MaxLength: 5, Through: []string{"701"}}},
		{"wiki-Vote", "wiki-Vote.txt.gz", query.Query{MaxLength: 5}},
		{"cnr-2000", "cnr-2000.txt.gz", query.Query{MaxLength: 4}},
	} {
		b.Run(c.name, func(b *testing.B) {
			g := loadReal(b, c.file, edgefile.Options{})
			for _, way := range []struct {
				name string
				list func(*testing.B, *db.Graph, query.Query) error
			}{{"Cycles", listByIterator}, {"Visit", listByVisitors}, {"WriteCycles", listAsText}} {
				for c.Threads = 1; c.Threads <= 2; c.Threads++ {
					b.Run(fmt.Sprintf("%s/threads=%d", way.name, c.Threads), func(b *testing.B) {
						for b.Loop() {
							if err := way.list(b, g, c.Query); err != nil {
								b.Fatal(err)
							}
						}
					})
				}
			}
		})
	}
}

func listByIterator(b *testing.B, g *db.Graph, q query.Query) error {
	var byLength [8]int
	for c, err := range g.Cycles(b.Context(), q) {
		if err != nil {
			return err
		}
		byLength[c.Len()]++
	}
	return nil
}

func listByVisitors(b *testing.B, g *db.Graph, q query.Query) error {
	return g.Visit(b.Context(), q, func() func(*db.Batch) bool {
		byLength := make([]int, 32)
		return func(batch *db.Batch) bool {
			for i := range batch.Len() {
				byLength[batch.At(i).Len()]++
			}
			return true
		}
	})
}

func listAsText(b *testing.B, g *db.Graph, q query.Query) error {
	return g.WriteCycles(b.Context(), io.Discard, q, db.Layout{Separator: "\t", Close: "\n"})
}

// timeEach reports the median and the 99.9th percentile of a step, in milliseconds.
func timeEach(b *testing.B, step func(i int)) {
	var times []time.Duration
	for i := 0; b.Loop(); i++ {
		began := time.Now()
		step(i)
		times = append(times, time.Since(began))
	}
	slices.Sort(times)
	b.ReportMetric(times[len(times)/2].Seconds()*1000, "median-ms")
	b.ReportMetric(times[len(times)*999/1000].Seconds()*1000, "p99.9-ms")
	b.ReportMetric(times[len(times)-1].Seconds()*1000, "max-ms")
}

// BenchmarkIndex works on an index at k=4 of as-caida, and of ten disjoint copies of it.
func BenchmarkIndex(b *testing.B) {
	var edges []db.Edge
	for e, err := range edgefile.NewReader(edgefile.Options{}, edgefile.File(realdata.Path(b, "as-caida.txt.gz"))).Edges() {
		must(b, err)
		edges = append(edges, e)
	}
	for _, copies := range []int{1, 10} {
		b.Run(fmt.Sprint("copies=", copies), func(b *testing.B) {
			var m model
			for i := range copies * len(edges) {
				e, suffix := edges[i%len(edges)], fmt.Sprint("/", i/len(edges))
				m.edges = append(m.edges, db.Edge{From: e.From + suffix, To: e.To + suffix})
			}
			d := must1(db.Open(b.TempDir(), nil))
			defer d.Close()
			g, q := m.load(b, d), query.Query{MaxLength: 4}
			began := time.Now()
			must(b, g.CreateIndex(b.Context(), "x", q, nil))
			built, x := time.Since(began), must1(g.Info()).Indexes[0]
			b.Logf("built in %v: %.1f million cycles a second, %.1f bytes a cycle", built, float64(x.Cycles)/built.Seconds()/1e6, float64(x.DiskBytes)/float64(x.Cycles))
			names, rng := must1(g.Top(b.Context(), q, query.Ranking{})), rand.New(rand.NewPCG(1, 1))
			for name, among := range map[string]int{"any": len(names), "hub": 10} {
				b.Run("lookup/"+name, func(b *testing.B) {
					timeEach(b, func(int) {
						one := query.Query{MaxLength: 4, Through: []string{names[rng.IntN(among)].Vertex}}
						must1(g.Count(b.Context(), one))
						one.Limit = 100
						collect(b, g.Cycles(b.Context(), one))
					})
				})
			}
			b.Run("add", func(b *testing.B) {
				timeEach(b, func(int) {
					e := db.Edge{From: edges[rng.IntN(len(edges))].From + "/0", To: names[rng.IntN(len(names))].Vertex}
					e.To, _, _ = strings.Cut(e.To, "/")
					must(b, g.Update(b.Context(), func(tx *db.Tx) error { return tx.Add(db.Edge{From: e.From, To: e.To + "/0"}) }))
				})
			})
		})
	}
}

// BenchmarkClosing times adding each edge of amlsim with the search for its cycles, as watch does.
// Run it with -benchtime 117805x.
func BenchmarkClosing(b *testing.B) {
	var edges []db.Edge
	for e, err := range edgefile.NewReader(edgefile.Options{}, edgefile.File(realdata.Path(b, "amlsim.csv.gz"))).Edges() {
		must(b, err)
		edges = append(edges, e)
	}
	tx := must1(model{}.load(b, closeAtEnd(b, must1(db.Open(b.TempDir(), nil)))).Begin(b.Context()))
	defer tx.Rollback()
	q := query.Query{MaxLength: 6, Chronological: true, Window: new(30 * time.Second)}
	timeEach(b, func(i int) { collect(b, must1(tx.AddAndFind(tx.Context(), edges[i%len(edges)], q))) })
}

// BenchmarkStream feeds some random edges of an undirected graph onto the rest, as watch does, and writes or counts their cycles of one length.
func BenchmarkStream(b *testing.B) {
	for _, stream := range []struct {
		file         string
		rows, length int
	}{{"wiki-Vote", 10000, 3}, {"wiki-Vote", 10000, 4}, {"as-caida", 5000, 4}, {"as-caida", 5000, 5}} {
		var edges []db.Edge
		seen := map[[2]string]bool{}
		for e, err := range edgefile.NewReader(edgefile.Options{}, edgefile.File(realdata.Path(b, stream.file+".txt.gz"))).Edges() {
			must(b, err)
			if pair := [2]string{min(e.From, e.To), max(e.From, e.To)}; !seen[pair] {
				seen[pair], edges = true, append(edges, db.Edge{From: e.From, To: e.To})
			}
		}
		rand.New(rand.NewPCG(1, 1)).Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
		g := model{edges: edges[stream.rows:], undirected: true}.load(b, openMemory(b))
		q := query.Query{MinLength: stream.length, MaxLength: stream.length}
		for _, way := range []string{"write", "count"} {
			b.Run(fmt.Sprintf("%s/length %d/%s", stream.file, stream.length, way), func(b *testing.B) {
				for b.Loop() {
					tx, d := must1(g.Begin(b.Context())), new(db.Delivery)
					feed := d.WriteClosed(tx, io.Discard, q, db.Layout{Separator: " ", Close: "\n"})
					if way == "count" {
						feed = d.CountClosed(tx, q, func(*db.Feature) error { return nil })
					}
					for _, e := range edges[:stream.rows] {
						must(b, feed.Add(e))
					}
					must(b, feed.Flush(b.Context()))
					b.ReportMetric(float64(feed.Totals().Cycles), "cycles")
					tx.Rollback()
				}
			})
		}
	}
}

// BenchmarkPaths visits the paths of up to 6 edges from the head of an edge to its tail, and as the same work the cycles
// through that edge. The 100 edges are drawn evenly, so hubs are among their ends.
func BenchmarkPaths(b *testing.B) {
	for _, file := range []string{"wiki-Vote.txt.gz", "soc-Epinions1.txt.gz"} {
		g := loadReal(b, file, edgefile.Options{})
		edges, rng := itemsOf(b, g.Edges(b.Context())), rand.New(rand.NewPCG(1, 29))
		rng.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
		for name, ask := range map[string]func(db.Edge) query.Query{
			"paths": func(e db.Edge) query.Query { return query.Query{MaxLength: 6, From: e.To, To: e.From} },
			"cycles": func(e db.Edge) query.Query {
				return query.Query{MaxLength: 7, ThroughEdge: &query.Pair{From: e.From, To: e.To}}
			},
		} {
			b.Run(file+"/"+name, func(b *testing.B) {
				for b.Loop() {
					for _, e := range edges[:100] {
						must(b, listByVisitors(b, g, ask(e)))
					}
				}
			})
		}
	}
}

// BenchmarkSigns counts and ranks the negative cycles, beside all choices of edges.
func BenchmarkSigns(b *testing.B) {
	g := loadReal(b, "soc-sign-bitcoinotc.csv.gz", edgefile.Options{Amount: "3"})
	for _, text := range []string{"-k 5 --per-edge", "-k 5 --product :-1", "-k 8 --per-edge", "-k 8 --product :-1"} {
		q, err := query.ParseText(text, time.Second)
		must(b, err)
		b.Run("count "+text, func(b *testing.B) {
			for b.Loop() {
				_, err := g.Count(b.Context(), q)
				must(b, err)
			}
		})
	}
	benchmarkTop(b, g, "-k 7 --per-edge", "-k 7 --product :-1")
}

// BenchmarkTopThroughAPlace ranks around a hub, where the formula pays, and by short cycles, where it does not.
func BenchmarkTopThroughAPlace(b *testing.B) {
	benchmarkTop(b, loadReal(b, "wiki-Vote.txt.gz", edgefile.Options{}),
		"-k 6 --from 11 --to 2565", "-k 7 --from 11 --to 2565", "-k 6 --from 11", "-k 7 --through 2565", "-k 7 --through-edge 2565,56", "-k 3 --through 11")
}

func benchmarkTop(b *testing.B, g *db.Graph, queries ...string) {
	for _, text := range queries {
		q, err := query.ParseText(text, time.Second)
		must(b, err)
		for name, onEdges := range map[string]bool{"vertices": false, "edges": true} {
			b.Run(name+" "+text, func(b *testing.B) {
				for b.Loop() {
					_, err := g.Top(b.Context(), q, query.Ranking{N: 10, Edges: onEdges})
					must(b, err)
				}
			})
		}
	}
}
