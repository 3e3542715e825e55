package db_test

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
)

func TestLoadNamesTheFirstBadEdgeAcrossBatches(t *testing.T) {
	d, err := db.OpenMemory()
	if err != nil {
		t.Fatal(err)
	}
	defer d.Close()
	noName, noNumber := db.Edge{From: "a", Amount: "1"}, db.Edge{From: "a", To: "b", Amount: "1.2.3"}
	tooEarly := db.Edge{From: "a", To: "b", Time: time.Date(1677, 12, 31, 23, 59, 59, 999, time.UTC)}
	tooLate := db.Edge{From: "a", To: "b", Time: time.Date(2262, 1, 1, 0, 0, 0, 0, time.UTC)}
	for _, bad := range [][2]db.Edge{{noName, noNumber}, {noNumber, noName}, {tooEarly, noName}, {tooLate, noName}} {
		for _, good := range []int{0, 16383, 40000} {
			_, err := d.Load(t.Context(), "g", func(yield func(db.Edge, error) bool) {
				for i := range good {
					yield(db.Edge{From: strconv.Itoa(i % 9), To: "1", Amount: []string{"", "5"}[i%2]}, nil)
				}
				_ = yield(bad[0], nil) && yield(bad[1], nil)
			})
			if !errors.Is(err, db.ErrInvalidInput) || !strings.Contains(err.Error(), fmt.Sprintf("edge %d:", good+1)) {
				t.Errorf("%v after %d good edges: %v", bad, good, err)
			}
		}
	}
}
