package main

import (
	"context"
	"strings"
	"testing"
	"time"
)

func TestTimesAreReportedOnlyForAnswersThatAgree(t *testing.T) {
	g, err := readGraph("../../../examples/dependencies.txt")
	if err != nil {
		t.Fatal(err)
	}
	defer g.close() //nolint:errcheck // only scratch files
	s := settings{lengths: []int{5}, limit: time.Minute, contenders: allContenders()[:6]}
	results, err := s.compare(g, func(result) {})
	if err != nil || results[0].cycles != 2 || len(results[0].times) != 6 {
		t.Fatalf("%+v, %v", results, err)
	}
	s.contenders = append(s.contenders, timed("wrong", func(context.Context, *graph, int) (counts, error) { return counts{3: 9}, nil }))
	if _, err := s.compare(g, func(result) {}); err == nil || !strings.Contains(err.Error(), "wrong counts") {
		t.Errorf("a wrong answer gave %v", err)
	}
}
