package server

import (
	"bufio"
	"context"
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
)

const loopsPath = ledgerPath + "/indexes/loops"

func TestALogIsListed(t *testing.T) {
	address, _ := start(t, Config{})
	for _, span := range []string{"7", "0s", "-1h", ""} {
		expect(t, address, "PUT "+loopsPath+"?k=1&log="+span, 400, "with its unit")
	}
	expect(t, address, "PUT "+loopsPath+"?k=1&log=36h", 200, `"log":{"keep":"1d12h","first":1,"last":0}`)
	expect(t, address, "PUT "+ledgerPath+"/indexes/plain?k=1", 200, "")
	expect(t, address, "GET "+loopsPath+"/log?format=csv", 200, "seq,event,at,from,to\n")
	expect(t, address, "POST "+ledgerPath+`/add {"edges":[{"from":"a","to":"a"}]}`, 200, "")
	expect(t, address, "POST "+ledgerPath+`/remove {"vertices":["a"]}`, 200, "")
	expect(t, address, "GET "+loopsPath+"/log?limit=1", 200, `"vertices":["a"]}`+"\n"+`{"complete":false,"limited":true,"entries":1}`)
	expect(t, address, "GET "+loopsPath+"/log?limit=2", 200, `{"complete":true,"limited":false,"entries":2}`)
	expect(t, address, "GET "+loopsPath+"/log?after=1&format=csv", 200, "to\n2,went,")
	expect(t, address, "HEAD "+loopsPath+"/events", 200, "")
	expect(t, address, "GET "+loopsPath+"/events", 400, "Last-Event-ID", lastEventHeader, "x-1")
	for _, route := range []string{"/log?", "/log?format=csv&", "/events?"} {
		expect(t, address, "GET "+loopsPath+route+"after=3", 410, "error")
		expect(t, address, "GET "+loopsPath+route+"after=-1", 400, "after")
		expect(t, address, "GET "+ledgerPath+"/indexes/plain"+route, 404, "--log")
		expect(t, address, "GET "+ledgerPath+"/indexes/none"+route, 404, "none")
	}
}

func TestAFollowerOfALogMissesNothingAcrossARestart(t *testing.T) {
	folder := t.TempDir()
	serve := func() (address string, stop func()) {
		d, listener := must(db.Open(folder, nil)), must(net.Listen("tcp", "127.0.0.1:0"))
		if len(d.Graphs()) == 0 {
			must(d.Load(t.Context(), "default", func(func(db.Edge, error) bool) {}))
		}
		ctx, cancel := context.WithCancel(t.Context())
		served := make(chan error)
		go func() { served <- New(d, Config{MaxQueries: 1}).Serve(ctx, listener) }()
		return "http://" + listener.Addr().String(), func() {
			cancel()
			must(0, <-served)
			must(0, d.Close())
		}
	}
	address, stop := serve()
	add := func(name string) {
		expect(t, address, fmt.Sprintf(`POST %s/add {"edges":[{"from":%q,"to":%[2]q}]}`, ledgerPath, name), 200, "")
	}
	var lines *bufio.Scanner
	connect := func(fields, lastID string) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		response := send(ctx, address, "GET "+loopsPath+"/events"+fields, lastEventHeader, lastID)
		t.Cleanup(func() { cancel(); response.Body.Close() })
		lines = bufio.NewScanner(response.Body)
	}
	await := func(begins, ends string) {
		t.Helper()
		var event string
		for lines.Scan() && lines.Text() != "" {
			event += lines.Text() + "\n"
		}
		if !strings.HasPrefix(event, begins) || !strings.HasSuffix(event, ends) || (begins == "" && event != "") || lines.Err() != nil {
			t.Errorf("got %q (%v), want %q ... %q", event, lines.Err(), begins, ends)
		}
	}
	expect(t, address, "PUT "+loopsPath+"?k=1&log=1h", 200, "")
	connect("", "")
	await("event: ready", "id: 0\n")
	add("a")
	await("event: came\ndata: {\"seq\":1,", "[\"a\"]}\nid: 1\n")
	stop()
	await("", "")

	address, stop = serve()
	defer stop()
	add("b")
	connect("?after=0", "1")
	await("event: ready", "id: 1\n")
	await("event: came", "[\"b\"]}\nid: 2\n")
	expect(t, address, "POST "+ledgerPath+`/remove {"vertices":["a"]}`, 200, "")
	await("event: went", "[\"a\"]}\nid: 3\n")
	expect(t, address, "DELETE "+loopsPath, 200, "")
	await("event: error\ndata: {\"error\":", "}\n")
	await("", "")
}
