package server

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"unicode/utf8"
)

// routedMethods are those that some route has. The mux gives HEAD to the route of GET.
var routedMethods = []string{http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodDelete}

// dispatch hands a request to its route, and answers those that have none.
func (s *Server) dispatch(w http.ResponseWriter, r *http.Request) {
	switch {
	case !utf8.ValidString(r.URL.Path):
		fail(w, badRequest("the path %.100q is not UTF-8", r.URL.Path))
	case s.hasRoute(r.Method, r.URL):
		s.mux.ServeHTTP(w, r)
	default:
		s.noRoute(w, r)
	}
}

func (s *Server) hasRoute(method string, address *url.URL) bool {
	_, pattern := s.mux.Handler(&http.Request{Method: method, URL: address})
	return pattern != "" && pattern != "GET /api/"
}

// noRoute answers OPTIONS, and refuses the rest in JSON where the mux would in plain text.
func (s *Server) noRoute(w http.ResponseWriter, r *http.Request) {
	var allowed []string
	for _, method := range routedMethods {
		if s.hasRoute(method, r.URL) {
			allowed = append(allowed, method)
		}
	}
	missing := fmt.Errorf("no route %.20s %.100s; /api/openapi.json lists them", r.Method, r.URL.Path)
	if allowed == nil {
		fail(w, refusal{http.StatusNotFound, missing})
		return
	}
	w.Header().Set("Allow", strings.Join(allowed, ", ")+", OPTIONS")
	if r.Method == http.MethodOptions {
		w.WriteHeader(http.StatusNoContent)
		return
	}
	fail(w, refusal{http.StatusMethodNotAllowed, missing})
}

// answerHead sends the headers of a query's answer. It does not search, since the body would be
// thrown away and might have no end.
func answerHead(c *call, q *question) error {
	contentType := cmp.Or(c.route.media, jsonType)
	if q.Progress != nil {
		contentType = linesType
	}
	c.begin(cmp.Or(formatTypes[c.own.Text("format")], contentType))
	return nil
}
