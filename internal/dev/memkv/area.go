package memkv

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
)

// Scan visits in order the keys that have a prefix, from the first on.
func (s *Store) Scan(prefix, first []byte, visit func(key, value []byte) error) (err error) {
	at, _ := slices.BinarySearch(s.Keys, string(first))
	for ; at < len(s.Keys) && strings.HasPrefix(s.Keys[at], string(prefix)) && err == nil; at++ {
		err = visit([]byte(s.Keys[at]), s.values[s.Keys[at]])
	}
	return err
}

// Area is a store that is written as sorted tables are.
type Area struct {
	Store
	mu sync.Mutex
}

// Write calls fill to set keys, which must rise. Calls may run at once.
func (a *Area) Write(_ context.Context, fill func(interface{ Set(key, value []byte) error }) error) error {
	return fill(&table{area: a})
}

// Close does nothing.
func (*Area) Close() error { return nil }

type table struct {
	area *Area
	last string
}

func (t *table) Set(key, value []byte) error {
	if string(key) <= t.last {
		return fmt.Errorf("the key %q follows %q", key, t.last)
	}
	t.last = string(key)
	t.area.mu.Lock()
	defer t.area.mu.Unlock()
	return t.area.Set(key, value)
}
