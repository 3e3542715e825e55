package parallel

import (
	"errors"
	"slices"
	"testing"
)

func TestAllRunsAtOnceAndReturnsTheFirstErrorOfTheList(t *testing.T) {
	first, begun := errors.New("first"), make(chan struct{})
	err := All(func() error { <-begun; return first }, func() error { close(begun); return errors.New("second") })
	if !errors.Is(err, first) {
		t.Error(err)
	}
}

func TestInTurnsMakesEachCallOnceUntilOneFails(t *testing.T) {
	calls := make([]int, 100)
	if err := InTurns(3, len(calls), func(i int) error { calls[i]++; return nil }); err != nil || slices.Min(calls) != 1 || slices.Max(calls) != 1 {
		t.Error(calls, err)
	}
	made := 0
	if err := InTurns(1, 100, func(int) error { made++; return errors.ErrUnsupported }); err == nil || made != 1 {
		t.Error(made, err)
	}
}
