package main

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// peer is another program that does one of lcdb's jobs. Both run in the scratch folder, from the same file to their result.
type peer struct {
	// line writes the cells of an edge as both programs are to read it, or returns "" to leave it out.
	line func(cells []string, isRepeated bool) string
	// file is where the peer leaves its result, unless that is its standard output.
	file string
	// result returns what must agree, of the peer's result and of lcdb's output.
	result [2]func(output []byte) string
}

// peerInput is the name of the file that both programs read.
const peerInput = "test_data.txt"

var peers = map[string]peer{
	"codecraft-1": codeCraft,
	"codecraft-2": codeCraft,
	"ibm": {
		line:   func(cells []string, _ bool) string { return strings.Join(cells[:3], " ") },
		result: [2]func([]byte) string{matches(`(?m)^(\d+), (\d+)$`), matches(`"(\d+)":(\d+)`)},
	},
	"duckdb": {
		line:   func(cells []string, _ bool) string { return strings.Join(cells, ",") },
		result: [2]func([]byte) string{matches(`(\d+)`), matches(`"edges_added":(\d+)`)},
	},
}

// codeCraft is an entry to that contest. It must be built to read test_data.txt and write result.txt in its working folder.
var codeCraft = peer{
	line: func(cells []string, isRepeated bool) string {
		if isRepeated || cells[0] == cells[1] { // the contest's graphs have neither
			return ""
		}
		return cells[0] + "," + cells[1] + "," + append(cells, "1", "1")[3]
	},
	file: "result.txt",
	result: [2]func([]byte) string{
		func(text []byte) string {
			_, lines, _ := bytes.Cut(text, []byte("\n")) // the first has their number
			return fmt.Sprint(sha256.Sum256(bytes.ReplaceAll(lines, []byte(","), []byte("\t"))))
		},
		func(lines []byte) string { return fmt.Sprint(sha256.Sum256(lines)) },
	},
}

func matches(pattern string) func([]byte) string {
	return func(output []byte) (text string) {
		for _, match := range regexp.MustCompile(pattern).FindAllSubmatch(output, -1) {
			text += fmt.Sprintf("%s", match[1:])
		}
		return text
	}
}

// runPeer runs the cases of the group with a peer's name. Their last cell has the peer's arguments.
func (b *bench) runPeer(name string, cases []benchCase) error {
	p, isKnown := peers[name]
	if !isKnown {
		return fmt.Errorf("the peers are %s", strings.Join(slices.Sorted(maps.Keys(peers)), ", "))
	}
	fmt.Println("| Command | Graph | Peer | lcdb | Peer / lcdb | Peer, MiB | lcdb, MiB |\n|---|---|--:|--:|--:|--:|--:|")
	for _, c := range cases {
		if err := b.writeInput(p, c.file); err != nil {
			return err
		}
		results, err := b.compareWithPeer(p, c.commands)
		if err != nil {
			return fmt.Errorf("%s on %s: %w", c.title, c.file, err)
		}
		theirs, ours := median(results[0]), median(results[1])
		fmt.Printf("| `%s` | %s | %.3f | %.3f | %.3g | %d | %d |\n", c.title, c.file,
			theirs.took.Seconds(), ours.took.Seconds(), theirs.took.Seconds()/ours.took.Seconds(), theirs.peak>>20, ours.peak>>20)
	}
	return nil
}

func (b *bench) writeInput(p peer, file string) error {
	path, errPath := b.unpacked(file)
	text, errText := os.ReadFile(path)
	var input []byte
	isMet := map[[2]string]bool{}
	for line := range strings.Lines(string(text)) {
		cells := strings.FieldsFunc(line, func(c rune) bool { return c == ',' || unicode.IsSpace(c) })
		if len(cells) < 2 || !unicode.IsDigit(rune(line[0])) {
			continue
		}
		if written := p.line(cells, isMet[[2]string(cells)]); written != "" {
			input = append(append(input, written...), '\n')
		}
		isMet[[2]string(cells)] = true
	}
	return cmp.Or(errPath, errText, os.WriteFile(filepath.Join(b.scratch, peerInput), input, 0o600))
}

// compareWithPeer times only the runs whose results agree. One contest entry has a race, and now and then garbles its output.
func (b *bench) compareWithPeer(p peer, arguments [2][]string) (results [2][]measurement, err error) {
	if err := os.Chdir(b.scratch); err != nil {
		return results, err
	}
	for range b.runs {
		var times [2]measurement
		var found [2]string
		for side, file := range []string{p.file, ""} {
			m, output, err := runInFolder(b.builds[side], arguments[side], file)
			if err != nil {
				return results, err
			}
			times[side], found[side] = m, p.result[side](output)
		}
		if found[0] != found[1] || found[0] == "" {
			log.Printf("left out a run whose results differ: %.60s and %.60s", found[0], found[1])
			continue
		}
		results[0], results[1] = append(results[0], times[0]), append(results[1], times[1])
	}
	if len(results[0]) == 0 {
		return results, errors.New("the results differ")
	}
	return results, nil
}

func runInFolder(program string, arguments []string, file string) (m measurement, output []byte, err error) {
	file = cmp.Or(file, "output")
	errRemove := cmp.Or(os.RemoveAll(file), os.RemoveAll("written"))
	out, err := os.Create("output")
	if err := cmp.Or(errRemove, err); err != nil {
		return m, nil, err
	}
	m, err = execute(program, arguments, peerInput, out)
	output, errOutput := os.ReadFile(file)
	return m, output, cmp.Or(err, errOutput, out.Close())
}
