package server

import (
	"crypto/rand"
	"fmt"
	"strings"
)

// position is how far a graph's commits have come. It serves as the id of events.
//
// Past cycles are not kept, since each follower has a query of its own. But a client that comes back
// with the present position has missed nothing, and any other is told that it may have.
type position struct {
	run      string // random, so that no id is valid for another graph or after a restart
	commits  uint64 // that changed the graph
	revision string // of the graph then
}

func (p position) String() string { return fmt.Sprintf("%s-%d", p.run, p.commits) }

// position returns that of a graph. The caller holds the feed's lock.
func (f *feed) position(graph string) position {
	if _, known := f.positions[graph]; !known {
		f.positions[graph] = position{run: strings.ToLower(rand.Text()[:12])}
	}
	return f.positions[graph]
}

// withIDs joins the events of the commit that leads to p. Only the last has p itself for its id, so
// that a client that is cut off among them is told so. With no events, the id goes alone.
func (p position) withIDs(events [][]byte) (text []byte) {
	for i, event := range events {
		text = append(text, event...)
		if i < len(events)-1 {
			text = fmt.Appendf(text, "id: %v.%d\n\n", p, i+1)
		}
	}
	return fmt.Appendf(text, "id: %v\n\n", p)
}

// greeting begins the stream of a client that last saw the given id, if any.
func (p position) greeting(lastID string) []byte {
	ready := []byte("event: ready\ndata: {}\n")
	if lastID == "" || lastID == p.String() {
		return p.withIDs([][]byte{ready})
	}
	return p.withIDs([][]byte{ready, []byte(missedEvent)})
}

const missedEvent = "event: incomplete\n" +
	`data: {"error":"cycles may have been missed since the last event; query the graph to catch up, or follow the log of an index, which misses none","missed":true}` + "\n"
