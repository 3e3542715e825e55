package server

import (
	"archive/tar"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

const (
	ledgerPath = "/api/graphs/default"
	markup     = `<img src=x onerror="document.title='run'">`
)

// start serves the example ledger, and a dense graph with a name that looks like markup.
func start(tb testing.TB, config Config) (address string, d *db.DB) {
	tb.Helper()
	d = must(db.Open(tb.TempDir(), nil))
	ledger := edgefile.NewReader(edgefile.Options{Time: "booked", Keep: []string{"reference"}}, edgefile.File("../../../examples/ledger.csv"))
	must(d.LoadFrom(tb.Context(), "default", ledger, nil))
	must(d.Load(tb.Context(), "dense", func(yield func(db.Edge, error) bool) {
		for i := range 900 {
			yield(db.Edge{From: fmt.Sprint(i / 30), To: fmt.Sprint(i % 30)}, nil)
		}
		_ = yield(db.Edge{From: "0", To: markup}, nil) && yield(db.Edge{From: markup, To: "0"}, nil)
	}))
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	served := make(chan error)
	go func() { served <- New(d, config).Serve(tb.Context(), listener) }()
	tb.Cleanup(func() {
		if err := errors.Join(<-served, d.Check(context.Background()), d.Close()); err != nil { //nolint:usetesting // the test's context has ended
			tb.Error(err)
		}
	})
	return "http://" + listener.Addr().String(), d
}

// send makes a request written as "METHOD PATH BODY", with headers as names and values.
func send(ctx context.Context, address, request string, headers ...string) *http.Response {
	parts := append(strings.SplitN(request, " ", 3), "")
	r := must(http.NewRequestWithContext(ctx, parts[0], address+parts[1], strings.NewReader(parts[2])))
	for pair := range slices.Chunk(headers, 2) {
		r.Header.Set(pair[0], pair[1])
		if pair[0] == "Host" {
			r.Host = pair[1]
		}
	}
	return must(http.DefaultClient.Do(r))
}

func expect(t *testing.T, address, request string, status int, holds string, headers ...string) string {
	t.Helper()
	response := send(t.Context(), address, request, headers...)
	defer response.Body.Close()
	body := string(must(io.ReadAll(response.Body)))
	if response.StatusCode != status || !strings.Contains(body, holds) {
		t.Errorf("%.100s: %d %.400s\nwant %d with %s", request, response.StatusCode, body, status, holds)
	}
	return body
}

// exchanges run in order, and between them use every route but the stream of events.
var exchanges = []struct {
	request string
	status  int
	holds   string
}{
	{"GET /api/openapi.json", 200, `"openapi":"3.0.3"`},
	{"GET /api/graphs", 200, `["default","dense"]`},
	{"GET " + ledgerPath, 200, `"vertices":7,"edges":12`},
	{"GET " + ledgerPath + "/vertices?prefix=C", 200, `["City Print","Corner Bakery"]`},
	{"GET " + ledgerPath + "/cycles?k=4&chronological=true&window=7d&ratio=0.9:1", 200, `"span":366600,"min_amount":45900.00}` + "\n" + `{"complete":true,"limited":false,"cycles":1}`},
	{"GET " + ledgerPath + "/cycles?k=5&limit=1", 200, `{"complete":false,"limited":true,"cycles":1}`},
	{"GET " + ledgerPath + "/cycles?k=2&format=csv", 200, "cycle,from,to\n1,Corner Bakery,Mill Supplies\n"},
	{"GET " + ledgerPath + "/cycles?k=2&format=svg", 200, "<svg "},
	{"GET " + ledgerPath + "/page?k=5&limit=1&per_edge", 200, `-1","picture"`},
	{"GET " + ledgerPath + "/page?k=2&per_edge&bare", 200, `"pictures":[{"arrows":[[0,1]],"ends":[[0,1],[1,0]],"names":["Corner Bakery","Mill Supplies"]`},
	{"GET " + ledgerPath + "/page?k=5&lowest=length&offset=3", 200, `"next":""`},
	{"GET " + ledgerPath + "/page?k=5&offset=100001", 400, `offset must be a whole number from 0 to 100000`},
	{"GET " + ledgerPath + "/net?n=2", 400, `to the largest; set rings`},
	{"GET /api/rules", 200, `{"value":"min-amount","reads":"amount"},{"value":"span","reads":"time"},{"value":"length"}]`},
	{"GET " + ledgerPath + "/period", 200, `{"first":"2024-03-01T09:12:00Z","last":"2024-`},
	{"GET /api/graphs/dense/period", 200, `{"steps":false}`},
	{"GET " + ledgerPath + "/choices?k=4&ring=Mill+Supplies&ring=Corner+Bakery", 200, `{"choices":[{"vertices":["Mill Supplies","Corner Bakery"],"edges":[`},
	{"GET " + ledgerPath + "/choices?k=4", 400, `each as ring`},
	{"GET " + ledgerPath + "/neighbors?k=2&name=Corner+Bakery", 200, `{"after":[{"vertex":"Mill Supplies","cycles":1}],"before":[{"vertex":"Mill Supplies","cycles":1}]}`},
	{"GET " + ledgerPath + "/group?k=2&name=Corner+Bakery", 200, `"names":["Corner Bakery","Mill Supplies"],"pairs":2,"size":2`},
	{"GET " + ledgerPath + "/group?k=2&name=City+Print", 404, `in no group`},
	{"GET /api/graphs/dense/command?k=3&through=it's&chordless&command=top", 200, `lcdb top SRC --graph dense -k 3 --through 'it'\\''s' --chordless`},
	{"GET " + ledgerPath + "/command?k=3&baseline=dense", 200, `lcdb cycles SRC -k 3 --baseline SRC --baseline-graph dense"`},
	{"GET " + ledgerPath + "/command?command=net&own=rings=true", 200, `lcdb net SRC --rings"`},
	{"GET " + ledgerPath + "/command?k=3&own=weight=amount", 400, `has no option`},
	{"GET " + ledgerPath + "/group-pictures?k=3&n=1&names=2", 200, `"ends":[[0,1]],"names":["Harbor Imports",`},
	{"GET " + ledgerPath + "/picture?name=Corner+Bakery&name=Mill+Supplies", 200, `"ends":[[0,1],[1,0]]`},
	{"GET " + ledgerPath + "/picture?name=x&name=y&name=z&ring&merged", 200, `"ends":[[0,1],[1,2],[2,0]]`},
	{"GET " + ledgerPath + "/picture?name=x", 404, `no such vertex`},
	{"GET " + ledgerPath + "/statement?name=Mill+Supplies&n=1", 200, `"totals":[{"direction":"in","edges":`},
	{"GET " + ledgerPath + "/statement?name=Mill+Supplies&order=size", 400, `order must be time,`},
	{"GET " + ledgerPath + "/count?max_length=all", 200, `{"total":4,"by_length":{"2":1,"3":1,"4":1,"5":1},"complete":true}`},
	{"GET " + ledgerPath + "/top?k=5&n=1", 200, `[{"vertex":"Harbor Imports","total":3,`},
	{"POST " + ledgerPath + `/add {"vertices":[{"name":"Corner Bakery","properties":{"risk":9,"open":true}}]}`, 200, `"vertices_changed":1`},
	{"POST " + ledgerPath + `/add {"vertices":[{"name":"Corner Bakery","properties":{"open":null}}]}`, 200, `"vertices_changed":1`},
	{"POST " + ledgerPath + `/add {"vertices":[{"name":"a","properties":{"x":1}},{"name":"a","properties":{"x":2}}]}`, 400, `given twice`},
	{"POST " + ledgerPath + `/add {"vertices":[{"name":"a","risk":1}]}`, 400, `unknown field`},
	{"POST " + ledgerPath + `/remove {"vertices":[{"name":"Corner Bakery","properties":{"risk":9}}]}`, 400, `removed whole`},
	{"POST " + ledgerPath + `/add?reject_cycles&k=3&through_where=risk>5 {"vertices":[{"name":"Harbor Imports","properties":{"risk":6}}]}`, 409, `"cycle":{"vertices":["Harbor`},
	{"GET " + ledgerPath + "/values?property=risk", 200, `{"distinct":1,"lacking":6,"commonest":["9"]}`},
	{"GET " + ledgerPath + "/values?property=rsik", 400, `no property`},
	{"GET " + ledgerPath + "/vertex?name=Corner+Bakery", 200, `{"name":"Corner Bakery","properties":{"risk":"9"}}`},
	{"GET " + ledgerPath + "/cycles?k=3&through_where=risk>5&show=risk", 200, `{"vertices":["Corner Bakery","Mill Supplies"],"vertex_properties":[{"risk":"9"},{}]}`},
	{"GET " + ledgerPath + "/cycles?k=2&show=all&format=csv", 200, "cycle,from,to,from.open,from.risk,to.open,to.risk\n1,Corner Bakery,Mill Supplies,,9,,\n"},
	{"GET " + ledgerPath + "/top?k=2&n=1&show=risk", 200, `[{"vertex":"Corner Bakery","vertex_properties":[{"risk":"9"}],"total":1,`},
	{"GET " + ledgerPath + "/count?k=3&where=now()", 400, `where: now cannot be used`},
	{"GET " + ledgerPath + "/cycles?k=3&show=risk&format=svg", 400, `svg has no place for show`},
	{"GET " + ledgerPath + "/groups?k=3&n=1&names=1", 200, `"size":3,"vertices":["Harbor Imports"]}],"total":2}`},
	{"GET " + ledgerPath + "/paths?k=1&from=Harbor+Imports&to=Linden+Consulting", 200,
		`{"vertices":["Harbor Imports","Linden Consulting"]}` + "\n" + `{"complete":true,"limited":false,"paths":1}`},
	{"GET " + ledgerPath + "/paths?k=4", 400, `say where the paths start or end, with from or to`},
	{"GET " + ledgerPath + "/count?k=1&from=Harbor+Imports&to=Linden+Consulting", 200, `"total":1`},
	{"GET " + ledgerPath + "/net?rings", 200, `"flow":`},
	{"GET " + ledgerPath + "/net?format=csv", 200, `from,to,amount,cleared,left`},
	{"GET " + ledgerPath + "/net?k=4", 400, `no field`},
	{"GET " + ledgerPath + "/pack?k=4&weight=amount", 200, `"upper_bound":`},
	{"GET " + ledgerPath + "/cut?k=4", 200, `{"from":"Harbor Imports","to":"Linden Consulting","cycles":2}`},
	{"GET " + ledgerPath + "/cut?k=4&chordless", 400, `a cut takes no chordless`},
	{"GET " + ledgerPath + "/cycles?k=4&highest=sum&limit=1", 200, `"sum":187950}`},
	{"GET " + ledgerPath + "/count?k=5&baseline=dense", 200, `"total":4`},
	{"GET " + ledgerPath + "/count?k=5&baseline=default", 200, `"total":0`},
	{"GET " + ledgerPath + "/count?k=5&baseline=/etc/hosts", 404, `baseline: no such graph`},
	{"PUT " + ledgerPath + "/indexes/x?k=3", 200, `"cycles":2`},
	{"POST " + ledgerPath + `/add?reject_cycles=true&k=2 {"edges":[{"from":"Corner Bakery","to":"City Print"}]}`, 409, `"cycle":{"vertices":["City Print","Corner Bakery"]}`},
	{"POST " + ledgerPath + `/add {"edges":[{"from":"Corner Bakery","to":"City Print","time":"2024-05-01","amount":5}]}`, 200, `{"index":"x","made":1,"broke":0}`},
	{"POST " + ledgerPath + `/remove {"vertices":["Mill Supplies"],"before":"2024-03-02"}`, 200, `"edges_removed":5`},
	{"GET " + ledgerPath + "/indexes", 200, `"rules":"-k 3"`},
	{"DELETE " + ledgerPath + "/indexes/x", 200, `[]`},
	{"POST /api/backup", 200, "backup.lcdb/LCDB"},

	{"GET /api/graphs/dense/count?k=30&timeout=50ms", 200, `"complete":false`},
	{"GET /api/graphs/dense/cycles?k=30&min_length=29&avoid=1&sort&timeout=50ms", 200, `{"complete":false,"error":"cut short`},
	{"GET " + ledgerPath + "/count", 400, "max_length"},
	{"GET " + ledgerPath + "/vertices?limit=1001", 400, "limit must be a whole number from 0 to 1000"},
	{"GET " + ledgerPath + "/neighbors?k=3", 400, "say which vertex"},
	{"GET " + ledgerPath + "/top?k=3&format=csv&progress", 400, "no place for progress"},
	{"GET " + ledgerPath + "/count?k=3&output=x", 400, `no field \"output\"`},
	{"GET " + ledgerPath + "/cycles?k=3&through=city+print", 404, "did you mean"},
	{"GET /api/graphs/none/count?k=3", 404, "no such graph"},
	{"GET /api/nothing", 404, "no route"},
	{"POST " + ledgerPath + `/add {"edges":[{"from":"a","to":"b"},{"from":"c"}]}`, 400, "edge 2: it needs from and to"},
	{"POST " + ledgerPath + `/add {"edges":[{"from":"a","to":"b","source":"web"}]}`, 400, "unknown field"},
	{"POST " + ledgerPath + `/add {"edges":[{"from":"a","to":"b","amount":"abc"}]}`, 400, "not a decimal number"},
	{"POST " + ledgerPath + `/add?reject_cycles&k=2&chronological {"edges":[{"from":"a","to":"b"}]}`, 400, "has no time"},
	{"POST " + ledgerPath + `/add?reject_cycles&k=2&through=typo {"edges":[{"from":"a","to":"a"}]}`, 404, "no such vertex"},
	{"POST " + ledgerPath + `/remove {"edges":[{"from":"Corner Bakery","to":"City Print","time":"yesterday"}]}`, 400, "is not a time"},
	{"POST " + ledgerPath + `/remove {"edges":[{"from":"Corner Bakery","to":"City Print","amount":""}]}`, 400, "null or empty"},
	{"GET " + ledgerPath + "/add", 405, `{"error":"no route GET`},
	{"POST " + ledgerPath + `/add {"edge":[]}`, 400, "unknown field"},
	{"GET " + ledgerPath, 200, `"vertices":6,"edges":8`},
}

func TestOtherSitesAndStrangersAreKeptOut(t *testing.T) {
	open, _ := start(t, Config{})
	expect(t, open, "GET /api/graphs", 403, "only as localhost", "Host", "other.example")
	expect(t, open, "GET /api/graphs", 403, "other sites", "Sec-Fetch-Site", "cross-site")
	expect(t, open, "POST "+ledgerPath+"/remove {}", 403, "other sites", "Origin", "http://other.example")
	expect(t, open, "GET /api/graphs", 200, "", "Origin", open)
	expect(t, open, "GET /", 200, "<title>", "Sec-Fetch-Site", "cross-site")

	locked, _ := start(t, Config{Token: "secret", ReadOnly: true})
	expect(t, locked, "GET /api/graphs", 401, "token")
	expect(t, locked, "POST /api/backup", 401, "token", "Authorization", "Bearer wrong")
	expect(t, locked, "GET /api/graphs", 200, `"read_only":true`, "Authorization", "Bearer secret", "Host", "db.example")
	expect(t, locked, "PUT "+ledgerPath+"/indexes/x?k=3", 403, "read-only", "Authorization", "Bearer secret")
}

func TestLimitsRefuseQuicklyAndAClientThatLeavesFreesItsSlot(t *testing.T) {
	address, _ := start(t, Config{MaxQueries: 1, MaxBody: 100})
	expect(t, address, "POST "+ledgerPath+"/add "+strings.Repeat(" ", 101), 413, "larger than 100 bytes")
	ctx, leave := context.WithCancel(t.Context())
	endless := send(ctx, address, "GET /api/graphs/dense/count?k=30&progress=true")
	defer endless.Body.Close()
	expect(t, address, "GET /api/graphs", 429, "try again")
	leave()
	for status, deadline := 429, time.Now().Add(20*time.Second); status != 200; time.Sleep(5 * time.Millisecond) {
		response := send(t.Context(), address, "GET /api/graphs")
		status = response.StatusCode
		if response.Body.Close() != nil || time.Now().After(deadline) {
			t.Fatal("the search outlived its client")
		}
	}
	hasty, _ := start(t, Config{MaxTime: 50 * time.Millisecond})
	expect(t, hasty, "GET /api/graphs/dense/top?k=30", 504, "--max-time")
}

func TestTheBackupOpens(t *testing.T) {
	address, _ := start(t, Config{})
	dir, archive := t.TempDir(), tar.NewReader(strings.NewReader(expect(t, address, "POST /api/backup", 200, "")))
	for h, err := archive.Next(); err == nil; h, err = archive.Next() {
		if path := filepath.Join(dir, h.Name); h.Typeflag == tar.TypeDir {
			must(0, os.MkdirAll(path, 0o700))
		} else {
			must(0, os.WriteFile(path, must(io.ReadAll(archive)), 0o600))
		}
	}
	d := must(db.Open(filepath.Join(dir, "backup.lcdb"), &db.Options{ReadOnly: true}))
	defer d.Close()
	if err := d.Check(t.Context()); err != nil || len(d.Graphs()) != 2 {
		t.Error(d.Graphs(), err)
	}
}

func TestADateOnAGraphTimedInStepsIsRefused(t *testing.T) {
	address, d := start(t, Config{})
	steps := edgefile.NewReader(edgefile.Options{}, edgefile.Stream("steps", strings.NewReader("from,to,time\na,b,1\nb,a,2\n")))
	must(d.LoadFrom(t.Context(), "steps", steps, nil))
	for since, want := range map[string]bool{"2024-01-01": true, "1": false} {
		response := send(t.Context(), address, "GET /api/graphs/steps/count?k=2&since="+since)
		if err := response.Body.Close(); err != nil || (response.StatusCode == http.StatusBadRequest) != want {
			t.Errorf("since %s: %s, %v", since, response.Status, err)
		}
	}
}
