package server

import (
	"encoding/json"
	"errors"
	"net/http"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/app/precheck"
	"github.com/lcdb-go/lcdb/internal/app/render"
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
	if err := apply(tx); err != nil || c.streaming {
		return err
	}
	publish := s.feed.prepare(c.ctx, c.PathValue("graph"), tx)
	changes, err := tx.Commit()
	if err != nil {
		return err
	}
	if changes.EdgesAdded+changes.EdgesRemoved+changes.VerticesChanged > 0 { // an edge that goes may have been a chord
		publish()
	}
	return render.Changes(beginner{c, jsonType}, "json", changes)
}

func (s *Server) add(c *call) error {
	f, err := c.fields()
	if err != nil {
		return err
	}
	cancel, err := c.limitTime(f.query["timeout"])
	if err != nil {
		return err
	}
	defer cancel()
	delete(f.query, "timeout")
	reject, err := f.on("reject_cycles")
	if err != nil {
		return err
	}
	if !reject && len(f.query) > 0 {
		return badRequest("the fields of a query need reject_cycles=true")
	}
	ch, _, err := s.readChange(c)
	if err != nil {
		return err
	}
	if !ch.before.IsZero() {
		return badRequest("before is only for remove")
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
	switch {
	case !e.Time.IsZero():
		return nil
	case sent.Time.given:
		return errors.New("its time is null, empty or zero; give one, or just from and to for all parallel edges")
	case sent.Amount.given || sent.Label.given || sent.Properties.given:
		return errors.New("only its time can choose among parallel edges; give that, or just from and to for them all")
	}
	return nil
}

func (s *Server) remove(c *call) error {
	f, err := c.fields()
	if err != nil {
		return err
	}
	cancel, err := c.limitTime(f.own["timeout"])
	if err != nil {
		return err
	}
	defer cancel()
	ch, sent, err := s.readChange(c)
	if err != nil {
		return err
	}
	for i, e := range ch.edges {
		if err := checkRemoval(sent.Edges[i], e); err != nil {
			return badRequest("edge %d: %v", i+1, err)
		}
	}
	for i, v := range sent.Vertices {
		if v.Properties.given {
			return badRequest("vertex %d: it would be removed whole; to take a property away, add it with the value null", i+1)
		}
	}
	return s.commit(c, func(tx *db.Tx) (err error) {
		for i := 0; i < len(ch.edges) && err == nil; i++ {
			_, err = tx.Remove(ch.edges[i])
		}
		for i := 0; i < len(ch.vertices) && err == nil; i++ {
			_, err = tx.RemoveVertex(ch.vertices[i].Name)
		}
		if err == nil && !ch.before.IsZero() {
			_, err = tx.RemoveBefore(ch.before)
		}
		return err
	})
}
