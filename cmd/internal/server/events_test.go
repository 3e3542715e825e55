package server

import (
	"bufio"
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
)

// follow connects to the ledger's events, and returns what reads the next: its text and its id.
func follow(t *testing.T, address, fields, lastID string) (next func() (text, id string)) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	response := send(ctx, address, "GET "+ledgerPath+"/events?"+fields, "Last-Event-ID", lastID)
	t.Cleanup(func() { response.Body.Close() })
	lines := bufio.NewScanner(response.Body)
	return func() (text, id string) {
		for lines.Scan() && lines.Text() != "" {
			if value, found := strings.CutPrefix(lines.Text(), "id: "); found {
				id = value
			} else {
				text += lines.Text() + "\n"
			}
		}
		return text, id
	}
}

func TestFollowersHearOfCommittedCyclesOnly(t *testing.T) {
	address, _ := start(t, Config{})
	next := follow(t, address, "k=3&limit=1", "")
	expect(t, address, "POST "+ledgerPath+`/add?k=1&reject_cycles {"edges":[{"from":"z","to":"z"}]}`, 409, "")
	expect(t, address, "POST "+ledgerPath+`/add {"edges":[{"from":"a","to":"b"},{"from":"b","to":"a"},{"from":"c","to":"c"}]}`, 200, "")
	for _, want := range []string{"event: ready\ndata: {}\n", "event: cycle\ndata: {\"vertices\":[\"a\",\"b\"]}\n", "event: incomplete\n"} {
		if got, id := next(); !strings.HasPrefix(got, want) || id == "" {
			t.Errorf("got %q with the id %q, want %q", got, id, want)
		}
	}
}

func TestAClientThatReconnectsIsToldIfItMissedSomething(t *testing.T) {
	address, _ := start(t, Config{})
	next := follow(t, address, "k=3", "")
	_, atStart := next()
	expect(t, address, "POST "+ledgerPath+`/add {"edges":[{"from":"a","to":"a"},{"from":"b","to":"b"}]}`, 200, "")
	_, midway := next()
	next()
	expect(t, address, "POST "+ledgerPath+`/add {"edges":[{"from":"a","to":"b"}]}`, 200, "")
	next()
	expect(t, address, "POST "+ledgerPath+`/remove {"vertices":["b"]}`, 200, "")
	_, latest := next()
	expect(t, address, `POST /api/graphs/dense/add {"edges":[{"from":"a","to":"a"}]}`, 200, "")
	restarted, _ := start(t, Config{})

	const missed, cycle = `"missed":true`, "event: cycle"
	cases := []struct{ address, id, want string }{
		{address, latest, cycle}, {address, atStart, missed}, {address, midway, missed}, {address, "nonsense", missed}, {restarted, atStart, missed},
	}
	var streams []func() (string, string)
	for _, c := range cases {
		streams = append(streams, follow(t, c.address, "k=3", c.id))
	}
	expect(t, address, "POST "+ledgerPath+`/add {"edges":[{"from":"c","to":"c"}]}`, 200, "")
	for i, c := range cases {
		streams[i]() // ready
		if got, _ := streams[i](); !strings.Contains(got, c.want) {
			t.Errorf("after %s: got %q, want %s", c.id, got, c.want)
		}
	}
}

func TestAFollowerIsToldOfAnotherProcessAndAChangeIsLogged(t *testing.T) {
	logged := make(chan string, 1)
	address, d := start(t, Config{Log: func(format string, args ...any) { logged <- fmt.Sprintf(format, args...) }})
	stream := send(t.Context(), address, "GET "+ledgerPath+"/events?k=2")
	defer stream.Body.Close()
	lines := bufio.NewScanner(stream.Body)
	await := func(text string) {
		for !strings.Contains(lines.Text(), text) {
			if !lines.Scan() || (text != "missed" && strings.Contains(lines.Text(), "missed")) {
				t.Fatalf("%q came in the place of %q", lines.Text(), text)
			}
		}
	}
	expect(t, address, "POST "+ledgerPath+`/add {"edges":[{"from":"x","to":"x"}]}`, 200, "")
	await(`["x"]`)
	if line := <-logged; !strings.Contains(line, "POST "+ledgerPath+"/add: added 1 edge") {
		t.Error(line)
	}
	must(0, must(d.Graph("default")).Update(t.Context(), func(tx *db.Tx) error { return tx.Add(db.Edge{From: "y", To: "y"}) }))
	await("missed")
}
