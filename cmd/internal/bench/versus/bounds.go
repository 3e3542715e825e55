package main

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// slack is what a process may take beyond its --memory.
const slack = 64 << 20

// checkBounds runs each case of the group "memory" once with the new build. It fails unless each keeps to its
// --memory, whether it succeeds or refuses.
func (b *bench) checkBounds(cases []benchCase) (err error) {
	fmt.Println("| Command | Time | Peak, MiB | Outcome |\n|---|--:|--:|---|")
	for _, c := range cases {
		words := slices.Concat(c.commands[1], c.loadFlags)
		bound, errBound := textual.ParseSize(words[slices.Index(words, "--memory")+1])
		input, errInput := b.unpacked(c.file)
		if errBound != nil || errInput != nil || input == "" {
			return cmp.Or(errBound, errInput, fmt.Errorf("there is no file %s", c.file))
		}
		m, failure := b.runOnce(1, c, input, nil)
		outcome := "done"
		if failure != nil {
			outcome = "refused: " + regexp.MustCompile(`needs (about [^,]*|more than)`).FindString(failure.Error())
		}
		if m.peak > bound+slack || outcome == "refused: " {
			err = errors.Join(err, fmt.Errorf("%s does not keep to its bound: %w", c.title, cmp.Or(failure, errTooMuch)))
		}
		fmt.Printf("| `%s` | %.2f | %d | %s |\n", c.title, m.took.Seconds(), m.peak>>20, outcome)
	}
	return err
}

var errTooMuch = errors.New("its peak is too high")
