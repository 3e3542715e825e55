package store

import (
	"strconv"
	"testing"
)

func TestLabelsThatNoEdgeHasAreForgotten(t *testing.T) {
	s, err := Open("", Options{InMemory: true})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close(t.Context())
	if err := s.Load(t.Context(), "g", nil, 0, func(*Loader) error { return nil }); err != nil {
		t.Fatal(err)
	}
	for i := range 10_000 {
		txn, err := s.Begin(t.Context(), "g")
		if err != nil {
			t.Fatal(err)
		}
		v, _ := txn.AddVertex("a")
		l, err := txn.AddLink(v, v, &Attributes{Time: NoTime, Label: strconv.Itoa(i)})
		if err != nil || txn.Label(l.Label) != strconv.Itoa(i) {
			t.Fatal(l, err)
		}
		txn.Close()
	}
	if kept := s.graphs["g"].cache.labels.numbers.Len(); kept > 5000 {
		t.Errorf("%d labels are kept", kept)
	}
}
