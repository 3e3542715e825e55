package server

import (
	"cmp"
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

// readChange reads all of the body before a transaction begins, so that a slow client holds up no other.
func (s *Server) readChange(c *call) (*change, error) {
	tooLarge := refusal{http.StatusRequestEntityTooLarge, fmt.Errorf("the body is larger than %d bytes; send it in parts", s.MaxBody)}
	if c.ContentLength > s.MaxBody {
		return nil, tooLarge
	}
	_ = http.NewResponseController(c.w).SetReadDeadline(time.Now().Add(s.MaxTime + time.Second)) // a test's recorder has none
	var body struct {
		Edges    []edgeBody `json:"edges"`
		Vertices []scalar   `json:"vertices"`
		Before   *scalar    `json:"before"`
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
	ch := &change{schema: db.Schema{TimeUnit: info.TimeUnit, Columns: map[string]string{}}, timed: params.TimeUnit(info) == info.TimeUnit}
	for _, name := range body.Vertices {
		ch.vertices = append(ch.vertices, string(name))
	}
	if body.Before != nil {
		ch.before, err = precheck.Horizon(c.ctx, &c.graph.Reader, info, string(*body.Before))
		if err != nil {
			return nil, badRequest("before: %v", err)
		}
	}
	for i, e := range body.Edges {
		if err := ch.take(e); err != nil {
			return nil, badRequest("edge %d: %v", i+1, err)
		}
	}
	return ch, nil
}

// edgeBody is read strictly, unlike a file: a misspelt time would make a removal take every edge of the pair.
type edgeBody struct {
	From       scalar            `json:"from"`
	To         scalar            `json:"to"`
	Time       *scalar           `json:"time"`
	Amount     scalar            `json:"amount"`
	Label      scalar            `json:"label"`
	Properties map[string]scalar `json:"properties"`
}

// scalar is a string, or a number with the digits that it came with.
type scalar string

func (s *scalar) UnmarshalJSON(text []byte) error {
	if text[0] == '-' || text[0]-'0' <= 9 {
		*s = scalar(text)
		return nil
	}
	return json.Unmarshal(text, (*string)(s))
}

func (ch *change) take(body edgeBody) (err error) {
	e := db.Edge{From: string(body.From), To: string(body.To), Amount: string(body.Amount), Label: string(body.Label)}
	if e.From == "" || e.To == "" {
		return errors.New("it needs from and to")
	}
	for name, value := range body.Properties {
		if e.Properties == nil {
			e.Properties = map[string]string{}
		}
		e.Properties[name] = string(value)
	}
	if body.Time != nil {
		e.Time, err = ch.readTime(string(*body.Time))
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
