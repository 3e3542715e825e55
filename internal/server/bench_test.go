package server

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/realdata"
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
