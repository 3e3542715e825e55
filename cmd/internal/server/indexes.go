package server

import (
	"net/http"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

func listIndexes(c *call) error { return render.Indexes(beginner{c, jsonType}, "json", c.info) }

// listChangedIndexes answers a change that is stored, and so with success even if the database has failed since.
func listChangedIndexes(c *call) error {
	info, err := c.graph.Info()
	if err != nil {
		c.w.WriteHeader(http.StatusNoContent)
		return nil //nolint:nilerr // the next request reports it
	}
	return render.Indexes(beginner{c, jsonType}, "json", info)
}

func (s *Server) createIndex(c *call, q *question) (err error) {
	var options db.IndexOptions
	if c.own.Has("max_size") {
		options.MaxSize, err = textual.ParseSize(c.own.Text("max_size"))
		if err != nil {
			return badRequest("max_size: %v", err)
		}
	}
	if c.own.Has("log") {
		options.Log, err = command.ParseLogSpan(c.own.Text("log"))
		if err != nil {
			return badRequest("log: %v", err)
		}
	}
	if err := c.graph.CreateIndex(c.ctx, c.PathValue("index"), q.Query, &options); err != nil {
		return err
	}
	s.log(c, "created the index")
	return listChangedIndexes(c)
}

func (s *Server) dropIndex(c *call) error {
	if err := c.graph.DropIndex(c.ctx, c.PathValue("index")); err != nil {
		return err
	}
	s.log(c, "dropped the index")
	return listChangedIndexes(c)
}
