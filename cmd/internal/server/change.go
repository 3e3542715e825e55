package server

import (
	"cmp"
	"encoding/json"
	"errors"
	"net/http"
	"slices"

	"github.com/lcdb-go/lcdb/cmd/internal/precheck"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
)

// commit makes a change, tells the followers of its cycles, and answers with what it did.
func (s *Server) commit(c *call, apply func(*db.Tx) error) error {
	if err := s.feed.lock(c.ctx); err != nil {
		return err
	}
	defer s.feed.unlock()
	tx, err := c.graph.Begin(c.ctx)
	if err != nil {
		return err
	}
	defer tx.Rollback()
	graph := c.PathValue("graph")
	if err := cmp.Or(s.feed.catchUp(graph, &tx.Reader), apply(tx)); err != nil || c.streaming {
		return err
	}
	publish := s.feed.prepare(c.ctx, graph, tx)
	changes, err := tx.Commit()
	if err != nil {
		return err
	}
	s.log(c, "added %s, removed %d, changed %s", render.Plural(changes.EdgesAdded, "edge"), changes.EdgesRemoved, render.Plural(changes.VerticesChanged, "vertex"))
	publish(changes.Revision)
	return render.Changes(beginner{c, jsonType}, "json", changes)
}

func (s *Server) add(c *call, ch *change) error {
	reject := c.own.IsOn("reject_cycles")
	if !reject && len(c.query) > 0 {
		return badRequest("the fields of a query need reject_cycles=true")
	}
	if !ch.before.IsZero() {
		return badRequest("before is only for remove")
	}
	if ch.sent.Where != nil {
		return badRequest("where is only for remove")
	}
	if at := slices.IndexFunc(ch.edges, func(e db.Edge) bool { return e.From == "" }); at >= 0 {
		return badRequest("edge %d: it needs from and to", at+1)
	}
	if !reject {
		return s.commit(c, ch.add)
	}
	return c.ask(func(q *question) error {
		for i := range ch.edges {
			if err := precheck.Judgeable(&q.Query, &ch.edges[i]); err != nil {
				return err
			}
		}
		return s.commit(c, func(tx *db.Tx) error {
			if err := ch.add(tx); err != nil {
				return err
			}
			return rejectCycles(c, tx, q)
		})
	})
}

func (ch *change) add(tx *db.Tx) error {
	err := tx.Describe(ch.schema)
	for i := 0; i < len(ch.edges) && err == nil; i++ {
		err = tx.Add(ch.edges[i])
	}
	for i := 0; i < len(ch.vertices) && err == nil; i++ {
		err = tx.SetVertex(ch.vertices[i])
	}
	return err
}

// rejectCycles answers the request if the transaction has made a cycle.
func rejectCycles(c *call, tx *db.Tx, q *question) error {
	cycle, err := precheck.MadeCycle(c.ctx, tx, q.Query)
	if err != nil || cycle == nil {
		return err
	}
	c.begin(jsonType)
	c.w.WriteHeader(http.StatusConflict)
	shown := render.NewStream(render.Style{Format: "jsonl"}, q.info, q.Query).Append(nil, *cycle)
	return c.reply(object{"error": "nothing was added, because it would close a cycle", "cycle": json.RawMessage(shown)})
}

// checkRemoval refuses an edge that seems to choose among parallel edges, but would remove them all.
func checkRemoval(sent edgeBody, e db.Edge) error {
	if sent.Time.given && e.Time.IsZero() {
		return errors.New("its time is null, empty or zero; give one, or just from and to for all parallel edges")
	}
	isBlank := func(s scalar) bool { return s.given && s.text == "" }
	isNarrow := !e.Time.IsZero() || e.Key != ""
	if isBlank(sent.Key) || (!isNarrow && (isBlank(sent.Amount) || isBlank(sent.Label) || (sent.Properties.given && len(e.Properties) == 0))) {
		return errors.New("its key, amount, label or properties are null or empty; give them, or just from and to for all parallel edges")
	}
	return nil
}

func (ch *change) removal() db.Removal {
	removal := db.Removal{Edges: ch.edges, Before: ch.before}
	for _, v := range ch.vertices {
		removal.Vertices = append(removal.Vertices, v.Name)
	}
	if ch.sent.Where != nil {
		removal.Where = []string{*ch.sent.Where}
	}
	return removal
}

func (s *Server) remove(c *call, ch *change) error {
	for i, e := range ch.edges {
		if err := checkRemoval(ch.sent.Edges[i], e); err != nil {
			return badRequest("edge %d: %v", i+1, err)
		}
	}
	for i, v := range ch.sent.Vertices {
		if v.Properties.given {
			return badRequest("vertex %d: it would be removed whole; to take a property away, add it with the value null", i+1)
		}
	}
	if ch.sent.Where != nil && (len(ch.edges)+len(ch.vertices) > 0 || ch.sent.Before != nil) {
		return badRequest("where goes alone; put all conditions into it")
	}
	if c.own.IsOn("dry_run") {
		return render.DryRemoval(c.ctx, beginner{c, jsonType}, "json", &c.graph.Reader, ch.removal())
	}
	return s.commit(c, func(tx *db.Tx) (err error) {
		if ch.sent.Where != nil {
			_, err = tx.RemoveWhere(*ch.sent.Where)
		}
		for i := 0; i < len(ch.edges) && err == nil; i++ {
			_, err = tx.Remove(ch.edges[i])
		}
		for _, name := range slices.Compact(slices.Sorted(slices.Values(ch.removal().Vertices))) {
			if err == nil {
				_, err = tx.RemoveVertex(name)
			}
		}
		if err == nil && !ch.before.IsZero() {
			_, err = tx.RemoveBefore(ch.before)
		}
		return err
	})
}
