package server

import (
	"archive/tar"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/params"
	"github.com/lcdb-go/lcdb/internal/render"
)

// change is the body of add and remove.
type change struct {
	edges    []db.Edge
	vertices []string
	before   time.Time
	schema   db.Schema
}

// readChange reads all of the body before a transaction begins, so that a slow client holds up no other.
func (s *Server) readChange(c *call) (*change, error) {
	tooLarge := refusal{http.StatusRequestEntityTooLarge, fmt.Errorf("the body is larger than %d bytes; send it in parts", s.MaxBody)}
	if c.ContentLength > s.MaxBody {
		return nil, tooLarge
	}
	_ = http.NewResponseController(c.w).SetReadDeadline(time.Now().Add(s.MaxTime + time.Second)) // a test's recorder has none
	var body struct {
		Edges    json.RawMessage `json:"edges"`
		Vertices []string        `json:"vertices"`
		Before   json.RawMessage `json:"before"`
	}
	decoder := json.NewDecoder(http.MaxBytesReader(c.w, c.Body, s.MaxBody))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(&body)
	if _, after := decoder.Token(); errors.As(errors.Join(err, after), new(*http.MaxBytesError)) {
		return nil, tooLarge
	} else if err != nil || !errors.Is(after, io.EOF) {
		return nil, badRequest(`the body should be one JSON object like {"edges":[{"from":"a","to":"b"}]}: %v`, cmp.Or(err, errors.New("more follows it")))
	}
	info, err := c.graph.Info()
	if err != nil {
		return nil, err
	}
	ch := &change{vertices: body.Vertices}
	if body.Before != nil {
		if ch.before, err = edgefile.ParseTime(strings.Trim(string(body.Before), `"`), params.TimeUnit(info)); err != nil {
			return nil, badRequest("before: %v", err)
		}
	}
	options := edgefile.Options{Format: "jsonl", Like: &db.Schema{TimeUnit: info.TimeUnit, Columns: map[string]string{"time": info.Columns["time"]}}, Decimal: '.', Keep: []string{"all"}}
	reader := edgefile.NewReader(options, edgefile.Stream("edges", bytes.NewReader(body.Edges)))
	for e, err := range reader.Edges() {
		if err != nil {
			return nil, err
		}
		ch.edges = append(ch.edges, e)
	}
	ch.schema = reader.Schema()
	return ch, nil
}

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
	publish()
	return render.Changes(beginner{c, jsonType}, "json", changes)
}

func (s *Server) add(c *call) error {
	f, err := c.fields()
	if err != nil {
		return err
	}
	reject, err := f.on("reject_cycles")
	if err != nil {
		return err
	} else if !reject && len(f.query) > 0 {
		return badRequest("the fields of a query need reject_cycles=true")
	}
	ch, err := s.readChange(c)
	if err != nil {
		return err
	} else if !ch.before.IsZero() {
		return badRequest("before is only for remove")
	}
	if !reject {
		return s.commit(c, ch.add)
	}
	return c.ask(func(q *question) error {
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
		err = tx.AddVertex(ch.vertices[i])
	}
	return err
}

// rejectCycles answers the request if the transaction has made a cycle.
func rejectCycles(c *call, tx *db.Tx, q *question) error {
	for cycle, err := range tx.Made(c.ctx, q.Query) {
		if err != nil {
			return err
		}
		c.begin(jsonType)
		c.w.WriteHeader(http.StatusConflict)
		shown := render.NewStream(render.Style{Format: "jsonl"}, q.info, q.Query).Append(nil, cycle)
		return c.reply(object{"error": "nothing was added, because it would close a cycle", "cycle": json.RawMessage(shown)})
	}
	return nil
}

func (s *Server) remove(c *call) error {
	if _, err := c.fields(); err != nil {
		return err
	}
	ch, err := s.readChange(c)
	if err != nil {
		return err
	}
	return s.commit(c, func(tx *db.Tx) (err error) {
		for i := 0; i < len(ch.edges) && err == nil; i++ {
			_, err = tx.Remove(ch.edges[i])
		}
		for i := 0; i < len(ch.vertices) && err == nil; i++ {
			_, err = tx.RemoveVertex(ch.vertices[i])
		}
		if err == nil && !ch.before.IsZero() {
			_, err = tx.RemoveBefore(ch.before)
		}
		return err
	})
}

func listIndexes(c *call) error {
	info, err := c.graph.Info()
	if err != nil {
		return err
	}
	return render.Indexes(beginner{c, jsonType}, "json", info)
}

func createIndex(c *call) error {
	return c.ask(func(q *question) (err error) {
		var options db.IndexOptions
		if q.own.Has("max_size") {
			if options.MaxSize, err = params.Size(q.own.Get("max_size")); err != nil {
				return badRequest("max_size: %v", err)
			}
		}
		if err := c.graph.CreateIndex(c.ctx, c.PathValue("index"), q.Query, &options); err != nil {
			return err
		}
		return listIndexes(c)
	})
}

func dropIndex(c *call) error {
	if err := c.graph.DropIndex(c.ctx, c.PathValue("index")); err != nil {
		return err
	}
	return listIndexes(c)
}

// backup sends the copy as an archive, so that no client names a path on the server.
func (s *Server) backup(c *call) (err error) {
	if _, err := c.fields(); err != nil {
		return err
	} else if !s.backingUp.TryLock() {
		return refusal{http.StatusTooManyRequests, errors.New("a backup is running; try again")}
	}
	defer s.backingUp.Unlock()
	scratch, err := os.MkdirTemp("", "lcdb-backup-")
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, os.RemoveAll(scratch)) }()
	if err := s.database.Backup(c.ctx, filepath.Join(scratch, "backup.lcdb")); err != nil {
		return err
	}
	c.w.Header().Set("Content-Disposition", `attachment; filename="backup.tar"`)
	archive := tar.NewWriter(patient{beginner{c, "application/x-tar"}})
	if err := archive.AddFS(os.DirFS(scratch)); err != nil {
		return c.abort(err)
	}
	return c.abort(archive.Close())
}

// patient writes for as long as the client keeps reading.
type patient struct{ beginner }

func (p patient) Write(text []byte) (int, error) {
	p.allowWriting(30 * time.Second)
	return p.beginner.Write(text)
}
