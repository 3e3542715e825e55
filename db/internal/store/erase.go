package store

import (
	"context"
	"slices"
)

// Erase sees to it that no file holds what has been replaced so far. If a reader may still see some of that, it
// returns at once, and the work is done in the background when the last such reader ends.
func (s *Store) Erase(ctx context.Context) error {
	if s.transient {
		return nil
	}
	if err := s.enter(); err != nil {
		return untidy(erasing, err)
	}
	defer s.users.Done()
	s.mu.RLock()
	readers := slices.Clone(s.older)
	s.mu.RUnlock()
	u := &s.upkeep
	select {
	case u.turn <- struct{}{}: // so no merge of the old layers is under way
	case <-ctx.Done():
		return untidy(erasing, context.Cause(ctx))
	}
	defer func() { <-u.turn }()
	u.mu.Lock()
	u.retired = append(u.retired, retiredAreas{readers: readers, erase: true})
	u.mu.Unlock()
	return untidy(erasing, s.freeRetired(ctx))
}

const erasing = "erasing the old data from the files"

// eraseRemnants follows the cutting out of areas. Records are the one thing outside them that may quote a graph.
func (s *Store) eraseRemnants(ctx context.Context) error {
	select {
	case s.writer <- struct{}{}:
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	defer func() { <-s.writer }()
	return s.engine.Erase(ctx, catalogSpace, unusedSpace)
}
