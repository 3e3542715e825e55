// Command versus times whole runs of two builds of lcdb side by side, and prints a Markdown table.
// Each build loads databases of its own. A row is printed only if both give the same result. A case may
// name another command as its baseline, which then stands under Old.
//
//	go run ./cmd/internal/bench/versus [flags] OLD NEW FOLDER...
//	go run ./cmd/internal/bench/versus -peer NAME PROGRAM NEW FOLDER...
//
// With -peer, the first program is not lcdb; peers.go says what is known of each. The folders hold the files that cases.tsv names, plain or with .gz. A case without its file is left out.
package main

import (
	_ "embed"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/kballard/go-shellquote"
)

//go:embed cases.tsv
var caseTable string

// benchCase is a command to time on a graph.
type benchCase struct {
	group, title string
	file         string
	graph        string // the file and how it is loaded, for the table
	loadFlags    []string
	afterLoad    []string // a command that follows the flags of load after the word "then"
	rows         string   // a file for standard input, which ends the command after a <
	// For the baseline and for the contender: which build runs which command.
	builds   [2]int
	commands [2][]string
}

// words splits a cell as a shell would.
func words(cell string) []string {
	all, err := shellquote.Split(cell)
	if err != nil {
		log.Fatalf("%s: %v", cell, err)
	}
	return all
}

func parseCase(cells []string) benchCase {
	command, rows := words(cells[3]), ""
	if last := len(command) - 1; strings.HasPrefix(command[last], "<") {
		command, rows = command[:last], command[last][1:]
	}
	c := benchCase{group: cells[0], title: cells[3], file: cells[1], loadFlags: words(cells[2]), rows: rows, commands: [2][]string{command, command}}
	c.builds, c.graph = [2]int{0, 1}, strings.TrimSpace(cells[1]+" "+cells[2])
	if at := slices.Index(c.loadFlags, "then"); at >= 0 {
		c.loadFlags, c.afterLoad = c.loadFlags[:at], c.loadFlags[at+1:]
	}
	if len(cells) > 4 {
		baseline := words(cells[4])
		c.builds[0], c.commands[0] = slices.Index([]string{"OLD", "NEW"}, baseline[0]), baseline[1:]
	}
	return c
}

func main() {
	log.SetFlags(0)
	only := flag.String("only", "", "run just the cases whose rows match this regular expression")
	runs := flag.Int("runs", 7, "take the median of this many runs")
	budget := flag.Duration("budget", 10*time.Second, "start no further run of a build after this long")
	peerName := flag.String("peer", "", "OLD is this peer: "+strings.Join(slices.Sorted(maps.Keys(peers)), ", "))
	flag.Parse()
	pattern, err := regexp.Compile(*only)
	if err != nil || flag.NArg() < 3 {
		log.Fatal("usage: versus [flags] OLD NEW FOLDER...; -help lists the flags")
	}
	scratch, err := os.MkdirTemp("", "lcdb-versus-")
	if err != nil {
		log.Fatal(err)
	}
	paths := flag.Args()
	for i, path := range paths { // a peer runs in another folder
		paths[i], _ = filepath.Abs(path)
	}
	b := &bench{builds: [2]string(paths), folders: paths[2:], scratch: scratch, runs: *runs, budget: *budget}
	if cases := b.chosenCases(pattern, *peerName); *peerName != "" {
		err = b.runPeer(*peerName, cases)
	} else {
		err = b.runAll(cases)
	}
	_ = os.RemoveAll(scratch) // it only takes space
	if err != nil {
		log.Fatal(err)
	}
}

// chosenCases returns the cases of a peer, or with no name those of no peer.
func (b *bench) chosenCases(pattern *regexp.Regexp, peerName string) (cases []benchCase) {
	for _, row := range strings.Split(strings.TrimSpace(caseTable), "\n")[1:] {
		cells := strings.Split(row, "\t")
		_, isOfAPeer := peers[cells[0]]
		switch {
		case !pattern.MatchString(row) || (cells[0] != peerName && (isOfAPeer || peerName != "")):
		case b.find(cells[1]) == "":
			log.Printf("left out: no file %s", cells[1])
		default:
			cases = append(cases, parseCase(cells))
		}
	}
	return cases
}

func (b *bench) runAll(cases []benchCase) error {
	fmt.Println("| Command | Graph | Old | New | New / old | Old, MiB | New, MiB | Old disk | New disk |\n|---|---|--:|--:|--:|--:|--:|--:|--:|")
	var bounded []benchCase
	for _, c := range cases {
		if c.group == "memory" {
			bounded = append(bounded, c)
			continue
		}
		results, err := b.compare(c)
		if err != nil {
			return fmt.Errorf("%s on %s: %w", c.title, c.file, err)
		}
		before, after := median(results[0]), median(results[1])
		fmt.Printf("| `%s` | %s | %.3f | %.3f | %.3g | %d | %d | %d | %d |\n", strings.Replace(c.title, " DB", "", 1), c.graph,
			before.took.Seconds(), after.took.Seconds(), after.took.Seconds()/before.took.Seconds(),
			before.peak>>20, after.peak>>20, before.disk>>20, after.disk>>20)
	}
	if bounded == nil {
		return nil
	}
	fmt.Println()
	return b.checkBounds(bounded)
}

func median(all []measurement) measurement {
	slices.SortFunc(all, func(a, b measurement) int { return int(a.took - b.took) })
	return all[len(all)/2]
}
