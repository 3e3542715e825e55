package server

import (
	"bytes"
	"io"
	"net/http"
	"strings"
	"testing"
)

func TestDoubtfulRequestsAreRefusedAndChangeNothing(t *testing.T) {
	address, d := start(t, Config{})
	graph := must(d.Graph("default"))
	before := must(graph.Fingerprint(t.Context()))
	expect(t, address, "PUT "+ledgerPath+"/indexes/x?k=3", 200, "")
	const remove = `POST /remove {"edges":[{"from":"Corner Bakery","to":"Mill Supplies",`
	for request, want := range map[string]string{
		"POST /add {\"vertices\":[\"a\xff\"]}":             `/vertices/0\": invalid UTF-8`,
		`POST /add {"vertices":["a\ud800"]}`:               "surrogate",
		`POST /add {"vertices":["\udc00\ud800"]}`:          "surrogate",
		`POST /remove {"vertices":["\ud800\u0041"]}`:       "surrogate",
		`POST /remove {"vertices":[],"Vertices":["a"]}`:    "twice",
		`POST /remove {"vertices":["a"]`:                   "one JSON object",
		`POST /remove {"vertices":["a"}}`:                  "one JSON object",
		`POST /remove {"vertices":"a"}`:                    `in \"/vertices\": it must be an array`,
		`POST /add {"vertices":["a",true]}`:                `in \"/vertices/1\": it must be a string or a number`,
		`POST /add {"edges":[{"fr_om":"a"}]}`:              `unknown field \"fr_om\"`,
		`POST /add {"vertices":[{"name":"a","NAME":"b"}]}`: "twice",
		remove + `"properties":{"a":1,"a":2}}]}`:           "twice",
		remove + `"properties":{"a":{}}}]}`:                "it must be a string",
		`POST /remove {"where":1}`:                         "it must be a string",
		`POST /remove {"vertices":["a",]}`:                 "one JSON object",
		`POST /remove {"vertices":["a"],}`:                 "one JSON object",
		`POST /remove {"vertices":["a" "b"]}`:              "one JSON object",
		`POST /remove {}{}`:                                "after top-level value",
		`POST /remove `:                                    "one JSON object",
		`POST /remove {"before":""}`:                       "before",
		`POST /remove?timeout= {}`:                         "timeout",
		`POST /add?reject_cycles=0&reject_cycles=1 {}`:     "more than once",
		remove + `"time":null}]}`:                          "null, empty or zero",
		remove + `"time":""}]}`:                            "null, empty or zero",
		remove + `"time":"0001-01-01T00:00:00Z"}]}`:        "time",
		remove + `"time":" "}]}`:                           "time",
		remove + `"time":"2024-01-01","t\u0069me":null}]}`: "twice",
		remove + `"label":""}]}`:                           "are null or empty",
		remove + `"amount":null}]}`:                        "are null or empty",
		remove + `"properties":null}]}`:                    "are null or empty",
		"GET /cycles?k=3&label=%ff":                        "not UTF-8",
		"GET /vertices?prefix=%ed%a0%80":                   "not UTF-8",
		"PUT /indexes/%ff?k=3":                             "not UTF-8",
		"DELETE /indexes/x?dry_run=true":                   "no field",
	} {
		expect(t, address, strings.Replace(request, " ", " "+ledgerPath, 1), 400, want)
	}
	expect(t, address, "GET "+ledgerPath+"/indexes", 200, `"name":"x"`)
	if must(graph.Fingerprint(t.Context())) != before {
		t.Error("the graph has changed")
	}
	const sound = `{"edges":[{"from":"\ud83d\ude00\ufffd","to":"\\ud800\":{","time":null,"properties":{"a":"1","A":"2"}}],"before":null}`
	expect(t, address, "POST "+ledgerPath+"/add "+sound, 200, `"edges_added":1`)
}

func TestAChangeThatTimesOutChangesNothing(t *testing.T) {
	address, _ := start(t, Config{})
	const edge = ` {"edges":[{"from":"Corner Bakery","to":"Mill Supplies"}]}`
	for _, route := range []string{"/add?", "/add?reject_cycles&k=2&", "/remove?"} {
		expect(t, address, "POST "+ledgerPath+route+"timeout=1ns"+edge, 504, "timeout")
	}
	stalled, writer := io.Pipe()
	defer writer.Close()
	request := must(http.NewRequestWithContext(t.Context(), "POST", address+ledgerPath+"/remove?timeout=50ms", stalled))
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if response.StatusCode != 504 {
		t.Errorf("a body that never comes: %s", response.Status)
	}
	expect(t, address, "GET "+ledgerPath, 200, `"edges":12`)
	expect(t, address, "POST "+ledgerPath+"/add?timeout=1m"+edge, 200, `"edges_added":1`)
	expect(t, address, "POST "+ledgerPath+"/remove?timeout=1m"+edge, 200, `"edges_added":0`)
}

func TestHeadAndOptionsAreAnswered(t *testing.T) {
	address, _ := start(t, Config{Token: "secret"})
	for _, c := range []struct {
		request       string
		status        int
		header, value string
	}{
		{"HEAD /api/graphs/dense/events?k=3", 200, "Content-Type", "text/event-stream"},
		{"HEAD /api/graphs/dense/count?k=30", 200, "Content-Type", jsonType},
		{"HEAD /api/graphs/dense/cycles?k=30&format=svg", 200, "Content-Type", "image/svg+xml"},
		{"HEAD /api/graphs/dense/events", 400, "Content-Type", jsonType},
		{"OPTIONS /api/graphs/dense/events", 204, "Allow", "GET, HEAD, OPTIONS"},
		{"OPTIONS /api/graphs/dense/indexes/x", 204, "Allow", "PUT, DELETE, OPTIONS"},
		{"OPTIONS /", 204, "Allow", "GET, HEAD, OPTIONS"},
		{"OPTIONS /api/nothing", 404, "Allow", ""},
		{"TRACE /api/backup", 405, "Allow", "POST, OPTIONS"},
	} {
		response := send(t.Context(), address, c.request, "Authorization", "bearer  secret")
		response.Body.Close()
		if got := response.Header.Get(c.header); response.StatusCode != c.status || got != c.value {
			t.Errorf("%s: %s with %s %q", c.request, response.Status, c.header, got)
		}
	}
	expect(t, address, "GET /api/graphs", 401, "token", "Authorization", "bearer SECRET")
}

func TestNoAnswerCanSteerATerminal(t *testing.T) {
	address, _ := start(t, Config{})
	const name, inURL = `"\u009b\u202e"`, "%C2%9B%E2%80%AE"
	loop := `{"edges":[{"from":` + name + `,"to":` + name + `,"label":` + name + `,"properties":{` + name + `:"x"}}]}`
	for _, request := range []string{
		"POST /add?reject_cycles&k=1 " + loop, "POST /add " + loop, "GET ", "GET /vertices", "GET /cycles?k=1&per_edge",
		"GET /page?k=1", "GET /top?k=1", "PUT /indexes/x?k=1&label=" + inURL, "GET /" + inURL,
	} {
		response := send(t.Context(), address, strings.Replace(request, " ", " "+ledgerPath, 1))
		body := must(io.ReadAll(response.Body))
		response.Body.Close()
		if bytes.ContainsAny(body, "\u009b\u202e") {
			t.Errorf("%s: %q", request, body)
		}
	}
}
