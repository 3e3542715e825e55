package server

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

// BenchmarkClients has 32 clients ask about random vertices of as-caida, while a writer adds an edge
// every 10 ms or so. They lead to new vertices and so close nothing, which keeps the answers known.
// The clients share the machine with the server.
func BenchmarkClients(b *testing.B) {
	source := edgefile.NewReader(edgefile.Options{}, edgefile.File(realdata.Path(b, "as-caida.txt.gz")))
	address, d := start(b, Config{})
	g := must(d.LoadFrom(b.Context(), "g", source, nil))
	scores := must(g.Top(b.Context(), query.Query{MaxLength: 4}, query.Ranking{}))
	g = must(d.LoadFrom(b.Context(), "g", edgefile.NewReader(edgefile.Options{}, edgefile.File(realdata.Path(b, "as-caida.txt.gz"))), &db.LoadOptions{Replace: true}))
	client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 64}}
	defer client.CloseIdleConnections()

	var asked atomic.Int64
	var all sync.WaitGroup
	b.ResetTimer()
	all.Go(func() {
		for i := 0; asked.Load() < int64(b.N); i++ {
			body := fmt.Appendf(nil, `{"edges":[{"from":%q,"to":"new %d"}]}`, scores[rand.IntN(len(scores))].Vertex, i)
			response := must(client.Post(address+"/api/graphs/g/add", jsonType, bytes.NewReader(body))) //nolint:bodyclose // it is, below
			must(io.Copy(io.Discard, response.Body))
			if response.Body.Close() != nil || response.StatusCode != http.StatusOK {
				b.Errorf("add: %s", response.Status)
			}
			time.Sleep(10 * time.Millisecond)
		}
	})
	for range 32 {
		all.Go(func() {
			var body bytes.Buffer
			for asked.Add(1) <= int64(b.N) {
				s := scores[rand.IntN(len(scores))]
				response := must(client.Get(address + "/api/graphs/g/cycles?k=4&limit=100&through=" + s.Vertex)) //nolint:bodyclose // it is, below
				body.Reset()
				must(body.ReadFrom(response.Body))
				if response.Body.Close() != nil || bytes.Count(body.Bytes(), fmt.Appendf(nil, `{"vertices":[%q`, s.Vertex)) != int(min(100, s.Total)) {
					b.Errorf("through %s: %s", s.Vertex, &body)
				}
			}
		})
	}
	all.Wait()
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "answers/s")
	b.ReportMetric(float64(must(g.Info()).Edges-106762)/b.Elapsed().Seconds(), "adds/s")
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.HeapAlloc)/(1<<20), "live-MiB")
}

// BenchmarkPage opens AMLSim in Chromium. It reports the time from the start of navigation to the first rings, on a
// server that has not been asked before, and the time between frames while the largest group is dragged.
func BenchmarkPage(b *testing.B) {
	p := openChromium(b)
	var firstRings, frames []float64
	for b.Loop() {
		address, d := start(b, Config{})
		source := edgefile.NewReader(edgefile.Options{}, edgefile.File(realdata.Path(b, "amlsim.csv.gz")))
		must(d.LoadFrom(b.Context(), "amlsim", source, nil))
		p.visit("about:blank")
		time.Sleep(time.Second) // so that neither the load nor the last picture still keeps a core busy
		p.open(address + "/?graph=amlsim")
		firstRings = append(firstRings, must(strconv.ParseFloat(p.text(`performance.getEntriesByName("list")[0].startTime`), 64)))

		p.click("[data-view=groups]")
		p.click("#stage-title button")
		p.await(`$$("#picture .vertex").length === 300`)
		p.text(`(window.frameTimes = [], requestAnimationFrame(function note(t) { frameTimes.push(t); requestAnimationFrame(note); }))`)
		p.drag(120)
		for gap := range strings.SplitSeq(p.text(`frameTimes.slice(1).map((t, i) => t - frameTimes[i])`), ",") {
			frames = append(frames, must(strconv.ParseFloat(gap, 64)))
		}
	}
	slices.Sort(firstRings)
	slices.Sort(frames)
	b.ReportMetric(firstRings[len(firstRings)/2], "ms/first-rings")
	b.ReportMetric(frames[len(frames)/2], "ms/frame")
	b.ReportMetric(frames[len(frames)*99/100], "ms/frame-p99")
}

// BenchmarkHub reports the time from a click on a vertex with a million edges to the first page of them, in Chromium,
// and from there to the next page and to another order.
func BenchmarkHub(b *testing.B) {
	p, random := openChromium(b), rand.New(rand.NewPCG(1, 1))
	address, d := start(b, Config{})
	must(d.Load(b.Context(), "hub", func(yield func(db.Edge, error) bool) {
		for i := range int64(1_000_000) {
			e := db.Edge{From: "hub", To: fmt.Sprint(random.IntN(600_000)), Time: time.Unix(17e8+60*i, 0), Amount: fmt.Sprintf("%.2f", 1000*random.Float64())}
			if i%2 == 0 {
				e.From, e.To = e.To, e.From
			}
			if !yield(e, nil) {
				return
			}
		}
	}))
	waits := map[string][]float64{}
	for b.Loop() {
		must(0, must(d.Graph("hub")).Update(b.Context(), func(tx *db.Tx) error { return tx.Add(db.Edge{From: "elsewhere", To: "too"}) })) // so that nothing is kept
		p.open(address + "/?graph=hub&max_length=1&vertex=too&added=hub")
		for _, step := range [][2]string{
			{"open", "#added button"}, {"next-page", "[data-place=Next]"}, {"by-amount", "[data-place=amount]"}, {"by-name", "[data-place=counterparty]"},
		} {
			p.text(fmt.Sprintf(`performance.mark("click"), $(%q).click()`, step[1]))
			p.settle()
			waits[step[0]] = append(waits[step[0]], must(strconv.ParseFloat(p.text(`performance.measure("wait", "click", "statement").duration`), 64)))
		}
		p.shows("#vertex-edges", "of 1,000,000 transfers")
	}
	for step, times := range waits {
		slices.Sort(times)
		b.ReportMetric(times[len(times)/2], "ms/"+step)
	}
}
