// Package server is lcdb's HTTP API and its page. It uses only the public API of the library.
package server

import (
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/query"
)

// Config says what clients may do. A limit of zero takes its default.
type Config struct {
	// Token, if set, must come with every API request. Without one, only loopback names are served.
	Token               string
	ReadOnly, NoBackups bool
	// Log, if set, gets a line for each change and each backup.
	Log func(format string, args ...any)
	// Source is the words by which a command would name what is served: its path, and the flags for reading it.
	Source []string

	MaxBody    int64         // bytes in a request's body
	MaxQueries int           // requests at work at once
	MaxTime    time.Duration // for one request, but for a stream of events or a backup
}

// The default limits.
const (
	DefaultMaxBody    = 16 << 20
	DefaultMaxQueries = 64
	DefaultMaxTime    = time.Minute
)

// Server answers requests on one database.
type Server struct {
	Config
	database *db.DB
	mux      *http.ServeMux
	slots    chan struct{}
	feed     feed
	// logFollowers has a token for each stream of a log.
	logFollowers chan struct{}
	backingUp    sync.Mutex
	hub          keptStatement
}

//go:embed page
var pageFiles embed.FS

// New returns a server. The caller keeps the database open while it serves.
func New(database *db.DB, c Config) *Server {
	c.MaxBody, c.MaxQueries, c.MaxTime = cmp.Or(c.MaxBody, DefaultMaxBody), cmp.Or(c.MaxQueries, DefaultMaxQueries), cmp.Or(c.MaxTime, DefaultMaxTime)
	s := &Server{Config: c, database: database, mux: http.NewServeMux(), slots: make(chan struct{}, c.MaxQueries)}
	s.logFollowers = make(chan struct{}, mostFollowers)
	s.feed = feed{turn: make(chan struct{}, 1), followers: map[*follower]bool{}, positions: map[string]position{}}
	for _, r := range s.routes() {
		s.mux.Handle(r.method+" "+r.path, s.handler(r))
	}
	s.mux.HandleFunc("GET /api/", s.noRoute) // or else the page would be looked for there
	page, _ := fs.Sub(pageFiles, "page")     // the name is valid
	s.mux.Handle("GET /", http.FileServerFS(page))
	return s
}

// Serve answers on the listener until ctx ends. Then it cancels the running requests, and waits a
// little for their last words.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	requests, cancel := context.WithCancelCause(context.WithoutCancel(ctx))
	defer cancel(nil)
	server := &http.Server{
		Handler: s, BaseContext: func(net.Listener) context.Context { return requests },
		ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 128 << 10,
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	cancel(refusal{http.StatusServiceUnavailable, errors.New("the server is shutting down")})
	grace, stop := context.WithTimeout(context.WithoutCancel(ctx), 2*time.Second)
	defer stop()
	if server.Shutdown(grace) != nil {
		return server.Close()
	}
	return nil
}

// call is one request on its way through a route.
type call struct {
	*http.Request
	ctx   context.Context
	w     http.ResponseWriter
	route *route
	// database is one state of it, unless the route writes or lasts.
	database *db.DB
	graph    *db.Graph // of a route that names one
	info     db.Info   // of the graph, if the route describes it
	fields
	// streaming is set once the status has been sent, after which an error becomes the last line.
	streaming bool
	// unsent is lines that go before the next part of the answer. They wait, so that an error can still have its status.
	unsent []byte
	// answered is set once a command has written a result.
	answered bool
}

func (s *Server) handler(route route) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		c := &call{Request: r, ctx: r.Context(), w: w, route: &route}
		if err := s.run(c); err != nil && c.streaming {
			_ = textual.WriteJSON(w, map[string]any{"complete": false, "error": c.spelling().Of(err)}) // the client may be gone
		} else if err != nil {
			fail(w, refusal{statusOf(err), errors.New(c.spelling().Of(err))})
		}
	}
}

// spelling says how the call's messages name fields.
func (c *call) spelling() message.Spelling {
	if c.Header.Get("Lcdb-Mark-Fields") == "true" {
		return command.AsMarkedFields
	}
	return command.AsHTTPFields
}

var errTimeLimit = refusal{http.StatusGatewayTimeout, timeLimit{}}

type timeLimit struct{}

func (timeLimit) Error() string {
	return "the time limit was reached; narrow the query, or raise the server's --max-time"
}
func (timeLimit) Unwrap() error { return command.ErrTimeout }

func (s *Server) run(c *call) (err error) {
	if c.route.writes && s.ReadOnly {
		return refusal{http.StatusForbidden, errors.New("the server is read-only")}
	}
	if c.database = s.database; !c.route.writes && !c.route.lasting {
		if c.database, err = s.database.Snapshot(); err != nil {
			return err
		}
		defer c.database.Close()
	}
	if name := c.PathValue("graph"); name != "" {
		c.graph, err = c.database.Graph(name)
		if err != nil {
			return err
		}
	}
	if !c.route.lasting {
		select {
		case s.slots <- struct{}{}:
			defer func() { <-s.slots }()
		default:
			c.w.Header().Set("Retry-After", "1")
			return refusal{http.StatusTooManyRequests, fmt.Errorf("%d requests are running, which is the limit; try again", s.MaxQueries)}
		}
		var cancel context.CancelFunc
		c.ctx, cancel = context.WithTimeoutCause(c.ctx, s.MaxTime, errTimeLimit)
		defer cancel()
		c.allowWriting(s.MaxTime)
	}
	return c.serve()
}

// log notes what a request has done.
func (s *Server) log(c *call, format string, args ...any) {
	if s.Log != nil {
		s.Log("%s %s %s %s: %s", time.Now().UTC().Format(time.RFC3339), c.RemoteAddr, c.Method, c.URL.EscapedPath(), fmt.Sprintf(format, args...))
	}
}

// allowWriting keeps a client that does not read from holding its request for much longer than this.
func (c *call) allowWriting(limit time.Duration) {
	_ = http.NewResponseController(c.w).SetWriteDeadline(time.Now().Add(limit + 5*time.Second)) // a test's recorder has none
}

func (c *call) flush() error { return http.NewResponseController(c.w).Flush() }

// begin comes before each part of an answer. It sends the status, unless that has been done.
func (c *call) begin(contentType string) {
	if c.unsent != nil {
		contentType = linesType
	}
	if !c.streaming {
		c.w.Header().Set("Content-Type", contentType)
	}
	if c.unsent != nil {
		_, _ = c.w.Write(c.unsent) // the next write fails too
	}
	c.streaming, c.unsent = true, nil
}

func (c *call) reply(value any) error {
	c.begin(jsonType)
	return textual.WriteJSON(c.w, value)
}

const jsonType, linesType = "application/json", "application/x-ndjson"

// refusal is an error with its own status.
type refusal struct {
	status int
	error
}

func (r refusal) Unwrap() error { return r.error }

func badRequest(format string, args ...any) error {
	return refusal{http.StatusBadRequest, fmt.Errorf(format, args...)}
}

func statusOf(err error) int {
	var r refusal
	if errors.As(err, &r) {
		return r.status
	}
	if errors.As(err, new(command.Misuse)) {
		return http.StatusBadRequest
	}
	for status, kinds := range map[int][]error{
		http.StatusBadRequest:          {query.ErrInvalid, db.ErrInvalidInput},
		http.StatusNotFound:            {db.ErrNoGraph, db.ErrNoVertex, db.ErrNoIndex, db.ErrNoLog},
		http.StatusGone:                {db.ErrLogGap},
		http.StatusServiceUnavailable:  {db.ErrInUse},
		http.StatusConflict:            {db.ErrIndexExists},
		http.StatusUnprocessableEntity: {db.ErrTooLarge, db.ErrIndexTooLarge, db.ErrMemory},
	} {
		for _, kind := range kinds {
			if errors.Is(err, kind) {
				return status
			}
		}
	}
	return http.StatusInternalServerError
}

func fail(w http.ResponseWriter, err error) {
	w.Header().Set("Content-Type", jsonType)
	w.WriteHeader(statusOf(err))
	_ = textual.WriteJSON(w, map[string]string{"error": command.AsHTTPFields.Of(err)}) // the client may be gone
}
