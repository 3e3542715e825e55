package server

import (
	"crypto/subtle"
	"errors"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// IsLoopback reports whether a host, with or without a port, can only mean this machine.
func IsLoopback(host string) bool {
	name := (&url.URL{Host: host}).Hostname()
	address, err := netip.ParseAddr(name)
	return strings.EqualFold(name, "localhost") || (err == nil && address.IsLoopback())
}

// ServeHTTP answers the requests that admit lets through.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy", "default-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'self'")
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "no-referrer")
	header.Set("Cache-Control", "no-store")
	if err := s.admit(r); err != nil {
		if statusOf(err) == http.StatusUnauthorized {
			header.Set("WWW-Authenticate", "Bearer")
		}
		fail(w, err)
		return
	}
	s.dispatch(w, r)
}

// admit keeps out the pages of other sites, which a browser would let reach a local port: directly,
// which Origin and Sec-Fetch-Site betray, or under a name of their own that they point here, which
// Host betrays. With a token any name will do, since such a page does not have it.
func (s *Server) admit(r *http.Request) error {
	if s.Token == "" && !IsLoopback(r.Host) {
		return refusal{http.StatusForbidden, errors.New("without a token, this server answers only as localhost or a loopback address")}
	}
	if !strings.HasPrefix(r.URL.Path, "/api/") {
		return nil // the page holds no data, and links to it may be shared
	}
	origin, site := r.Header.Get("Origin"), r.Header.Get("Sec-Fetch-Site")
	if (origin != "" && origin != "http://"+r.Host && origin != "https://"+r.Host) || site == "cross-site" || site == "same-site" {
		return refusal{http.StatusForbidden, errors.New("requests from the pages of other sites are refused")}
	}
	if s.Token != "" && !s.hasToken(r) {
		return refusal{http.StatusUnauthorized, errors.New("send the server's token in the header Authorization: Bearer TOKEN; it is in the address that the server printed, unless it was given one")}
	}
	return nil
}

// hasToken takes the scheme in any case and with any number of spaces after it, as HTTP asks. It also takes the field token
// out of the address, for a client that cannot set a header.
func (s *Server) hasToken(r *http.Request) bool {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	token = strings.TrimLeft(token, " ")
	if fields := strings.Split(r.URL.RawQuery, "&"); slices.ContainsFunc(fields, isToken) {
		scheme, token = "Bearer", r.URL.Query().Get("token")
		r.URL.RawQuery = strings.Join(slices.DeleteFunc(fields, isToken), "&")
	}
	return strings.EqualFold(scheme, "Bearer") && subtle.ConstantTimeCompare([]byte(token), []byte(s.Token)) == 1
}

func isToken(field string) bool { return strings.HasPrefix(field, "token=") }
