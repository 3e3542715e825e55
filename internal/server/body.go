package server

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/params"
	"github.com/lcdb-go/lcdb/internal/precheck"
)

// change is the body of add and remove.
type change struct {
	edges    []db.Edge
	vertices []string
	before   time.Time
	schema   db.Schema
	timed    bool // the unit of times is settled
}

// changeBody is a change as it was sent.
type changeBody struct {
	Edges    []edgeBody `json:"edges"`
	Vertices []scalar   `json:"vertices"`
	Before   *scalar    `json:"before"`
}

// edgeBody is read strictly, unlike a file: a misspelt time would make a removal take every edge of the pair.
type edgeBody struct {
	From       scalar     `json:"from"`
	To         scalar     `json:"to"`
	Time       scalar     `json:"time"`
	Amount     scalar     `json:"amount"`
	Label      scalar     `json:"label"`
	Properties properties `json:"properties"`
}

// scalar is a string, or a number with the digits that it came with. A null is given, and has no text.
type scalar struct {
	text  string
	given bool
}

func (s *scalar) UnmarshalJSON(text []byte) error {
	s.given = true
	if text[0] == '-' || text[0]-'0' <= 9 {
		s.text = string(text)
		return nil
	}
	return json.Unmarshal(text, &s.text)
}

// properties tells a null, which is given, from a member that is left out.
type properties struct {
	values map[string]scalar
	given  bool
}

func (p *properties) UnmarshalJSON(text []byte) error {
	p.given = true
	return json.Unmarshal(text, &p.values)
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

func decodeBody(text []byte) (*changeBody, error) {
	const wanted = `the body should be one JSON object like {"edges":[{"from":"a","to":"b"}]}`
	var body changeBody
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&body); err != nil {
		return nil, badRequest("%s: %v", wanted, err)
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return nil, badRequest("%s: more follows it", wanted)
	}
	if err := checkUnambiguous(text); err != nil {
		return nil, badRequest("the body: %v", err)
	}
	return &body, nil
}

// readChange returns the request's change, and its edges as they were sent.
func (s *Server) readChange(c *call) (*change, []edgeBody, error) {
	text, err := s.readBody(c)
	if err != nil {
		return nil, nil, err
	}
	body, err := decodeBody(text)
	if err != nil {
		return nil, nil, err
	}
	ch, err := newChange(c, body)
	return ch, body.Edges, err
}

func newChange(c *call, body *changeBody) (*change, error) {
	info, err := c.graph.Info()
	if err != nil {
		return nil, err
	}
	ch := &change{schema: db.Schema{TimeUnit: info.TimeUnit, Columns: map[string]string{}}, timed: params.TimeUnit(info) == info.TimeUnit}
	for _, name := range body.Vertices {
		ch.vertices = append(ch.vertices, name.text)
	}
	if body.Before != nil {
		ch.before, err = precheck.Horizon(c.ctx, &c.graph.Reader, info, body.Before.text)
		if err != nil {
			return nil, cmp.Or(context.Cause(c.ctx), badRequest("before: %v", err))
		}
	}
	for i, e := range body.Edges {
		if err := ch.take(e); err != nil {
			return nil, badRequest("edge %d: %v", i+1, err)
		}
	}
	return ch, nil
}

func (ch *change) take(body edgeBody) (err error) {
	e := db.Edge{From: body.From.text, To: body.To.text, Amount: body.Amount.text, Label: body.Label.text}
	if e.From == "" || e.To == "" {
		return errors.New("it needs from and to")
	}
	for name, value := range body.Properties.values {
		if e.Properties == nil {
			e.Properties = map[string]string{}
		}
		e.Properties[name] = value.text
	}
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
