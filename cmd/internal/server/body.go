package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"time"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/precheck"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
)

// change is the body of add and remove.
type change struct {
	sent     *changeBody
	edges    []db.Edge
	vertices []db.Vertex
	before   time.Time
	schema   db.Schema
	timed    bool // the unit of times is settled
}

// readBody reads all of the body before a transaction begins, so that a slow client holds up no other.
func (s *Server) readBody(c *call) ([]byte, error) {
	tooLarge := refusal{http.StatusRequestEntityTooLarge, fmt.Errorf("the body is larger than %d bytes; send it in parts", s.MaxBody)}
	if c.ContentLength > s.MaxBody {
		return nil, tooLarge
	}
	// The read ends just after the context, which then has the reason.
	deadline, _ := c.ctx.Deadline()
	_ = http.NewResponseController(c.w).SetReadDeadline(deadline.Add(50 * time.Millisecond)) // a test's recorder has none
	text, err := io.ReadAll(http.MaxBytesReader(c.w, c.Body, s.MaxBody))
	switch {
	case errors.As(err, new(*http.MaxBytesError)):
		return nil, tooLarge
	case errors.Is(c.ctx.Err(), context.DeadlineExceeded):
		return nil, context.Cause(c.ctx)
	case err != nil:
		return nil, badRequest("the body: %v", err)
	}
	return text, nil
}

// changing makes a route's answer of one that takes the request's change. The field timeout covers all of it.
func (s *Server) changing(answer func(*call, *change) error) func(*call) error {
	return func(c *call) error {
		given := c.query["timeout"]
		delete(c.query, "timeout")
		if c.own.Has("timeout") { // the route has no query
			given = []string{c.own.Text("timeout")}
		}
		timeout, err := command.ParseTimeout(given)
		if err != nil {
			return err
		}
		defer c.limitTime(timeout)()
		ch, err := s.readChange(c)
		if err != nil {
			return err
		}
		return answer(c, ch)
	}
}

func (s *Server) readChange(c *call) (*change, error) {
	text, err := s.readBody(c)
	if err != nil {
		return nil, err
	}
	body, errBody := decodeBody(c.ctx, text)
	info, errInfo := c.graph.Info()
	if err := cmp.Or(errBody, errInfo); err != nil {
		return nil, err
	}
	ch := &change{sent: body, schema: db.Schema{TimeUnit: info.TimeUnit, Columns: map[string]string{}}, timed: command.TimeUnit(info) == info.TimeUnit}
	if err := ch.takeVertices(body.Vertices); err != nil {
		return nil, err
	}
	if body.Before != nil {
		ch.before, err = precheck.Horizon(c.ctx, &c.graph.Reader, info, body.Before.text)
		if err != nil {
			return nil, cmp.Or(context.Cause(c.ctx), badRequest("before: %v", err))
		}
	}
	for i, e := range body.Edges {
		if c.ctx.Err() != nil {
			return nil, context.Cause(c.ctx)
		}
		if err := ch.take(e); err != nil {
			return nil, badRequest("edge %d: %v", i+1, err)
		}
	}
	return ch, nil
}

// takeVertices refuses two values for one property of a vertex.
func (ch *change) takeVertices(vertices []vertexBody) error {
	given := map[[2]string]string{}
	for i, body := range vertices {
		v := db.Vertex{Name: body.Name.text, Properties: body.Properties.texts()}
		for property, value := range v.Properties {
			key := [2]string{v.Name, property}
			if earlier, twice := given[key]; twice && earlier != value {
				return badRequest("vertex %d: %.40q is given twice, with the %.40q %.40q and %.40q", i+1, v.Name, property, earlier, value)
			}
			given[key] = value
		}
		ch.vertices = append(ch.vertices, v)
	}
	return nil
}

func (ch *change) take(body edgeBody) (err error) {
	e := db.Edge{From: body.From.text, To: body.To.text, Amount: body.Amount.text, Label: body.Label.text, Key: body.Key.text}
	if isKeyAlone := e.Key != "" && e.From+e.To == ""; !isKeyAlone && (e.From == "" || e.To == "") {
		return errors.New("it needs from and to")
	}
	e.Properties = body.Properties.texts()
	if body.Time.text != "" {
		e.Time, err = ch.readTime(body.Time.text)
	}
	ch.edges = append(ch.edges, e)
	return err
}

// readTime lets a graph's first time decide whether its times are numbers or dates.
func (ch *change) readTime(text string) (time.Time, error) {
	_, notNumber := strconv.ParseFloat(text, 64)
	if !ch.timed && notNumber == nil {
		ch.schema.TimeUnit = time.Second
	}
	ch.timed, ch.schema.Columns["time"] = true, "time"
	if notNumber != nil && ch.schema.TimeUnit != 0 {
		return time.Time{}, fmt.Errorf("the graph's times are numbers, and %.40q is none", text)
	}
	return edgefile.ParseTime(text, ch.schema.TimeUnit)
}
