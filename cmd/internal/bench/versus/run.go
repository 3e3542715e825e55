package main

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

type bench struct {
	builds  [2]string
	folders []string
	scratch string
	runs    int
	budget  time.Duration
}

type measurement struct {
	took time.Duration
	peak int64 // resident bytes
	disk int64 // bytes of the database afterwards
}

func (b *bench) find(file string) string {
	for _, folder := range b.folders {
		for _, ending := range []string{"", ".gz"} {
			path := filepath.Join(folder, file+ending)
			if _, err := os.Stat(path); err == nil {
				return path
			}
		}
	}
	return ""
}

// unpacked returns the path of a file as plain text, so that no run is timed unpacking it.
func (b *bench) unpacked(file string) (string, error) {
	path, plain := b.find(file), filepath.Join(b.scratch, file)
	if !strings.HasSuffix(path, ".gz") {
		return path, nil
	}
	packed, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	reader, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(reader)
	return plain, cmp.Or(err, os.WriteFile(plain, text, 0o600))
}

// compare runs the builds in turn, so that a change in the machine's speed meets both.
// If build and command are the same on both sides, one set of runs stands for both.
func (b *bench) compare(c benchCase) (results [2][]measurement, err error) {
	input, err := b.unpacked(c.file)
	if err != nil {
		return results, err
	}
	isOneCommand := slices.Equal(c.commands[0], c.commands[1])
	isAlone := isOneCommand && b.builds[0] == b.builds[1]
	isChecked := isOneCommand && !isAlone
	var outputs [2]lineDigest
	var spent [2]time.Duration
	for run := range b.runs + 1 {
		for side := range b.builds {
			if (isAlone && side == 0) || (run == 0 && !isChecked) || (run > 1 && spent[side] > b.budget) {
				continue
			}
			// The first run only checks the result, since reading it would be timed too.
			var out io.Writer
			if run == 0 {
				out = &outputs[side]
			}
			m, err := b.runOnce(side, c, input, out)
			if err != nil {
				return results, err
			}
			if run > 0 {
				spent[side] += m.took
				results[side] = append(results[side], m)
			}
		}
		if isAlone {
			results[0] = results[1]
		} else if outputs[0].sum != outputs[1].sum {
			return results, errors.New("the results differ")
		}
	}
	return results, nil
}

// runOnce gives a command that writes a database of its own, and lets the others share one.
func (b *bench) runOnce(side int, c benchCase, input string, out io.Writer) (measurement, error) {
	build, command := c.builds[side], c.commands[side]
	if slices.Index(command, "FILE") == 1 {
		return execute(b.builds[build], slices.Concat([]string{command[0], input}, command[2:], c.loadFlags), input, out)
	}
	loading := append([]string{"load", "DB", input}, c.loadFlags...)
	written := filepath.Join(b.scratch, "written")
	defer os.RemoveAll(written) //nolint:errcheck // the next load would report it
	if command[0] == "load" {
		command = loading
	}
	if command[0] == "load" || (command[0] == "watch" && c.rows == "") {
		return b.measureOn(written, build, command, input, out)
	}
	database, err := b.loaded(build, c, loading, input)
	if err == nil && slices.Contains([]string{"add", "remove", "watch", "index", "optimize"}, command[0]) {
		err = os.CopyFS(written, os.DirFS(database))
		database = written
		flushFiles(written)
	}
	if err != nil {
		return measurement{}, err
	}
	if c.rows != "" {
		input = b.find(c.rows)
	}
	return b.measureOn(database, build, command, input, out)
}

// loaded returns a build's database of a case, which it makes the first time.
func (b *bench) loaded(build int, c benchCase, loading []string, input string) (string, error) {
	database := filepath.Join(b.scratch, fmt.Sprint(build, c.file, c.loadFlags, c.afterLoad))
	if _, err := os.Stat(database); err == nil {
		return database, nil
	}
	_, err := b.measureOn(database, build, loading, input, nil)
	if err == nil && c.afterLoad != nil {
		_, err = b.measureOn(database, build, c.afterLoad, input, nil)
	}
	return database, err
}

func (b *bench) measureOn(database string, build int, command []string, input string, out io.Writer) (measurement, error) {
	arguments := slices.Clone(command)
	arguments[slices.Index(arguments, "DB")] = database
	for i, word := range arguments {
		if filepath.Ext(word) == ".csv" {
			arguments[i] = cmp.Or(b.find(word), word)
		}
	}
	m, err := execute(b.builds[build], arguments, input, out)
	eachFile(database, func(_ string, size int64) { m.disk += size })
	return m, err
}

// flushFiles writes a copy out, so that the timed command does not wait for that.
func flushFiles(folder string) {
	eachFile(folder, func(path string, _ int64) {
		if file, err := os.Open(path); err == nil {
			_ = errors.Join(file.Sync(), file.Close()) // at worst a time is too long
		}
	})
}

// eachFile passes over whatever it cannot read.
func eachFile(folder string, visit func(path string, size int64)) {
	_ = filepath.Walk(folder, func(path string, info os.FileInfo, err error) error {
		if err == nil && !info.IsDir() {
			visit(path, info.Size())
		}
		return nil
	})
}

func execute(program string, arguments []string, input string, out io.Writer) (measurement, error) {
	stdin, err := os.Open(input)
	if err != nil {
		return measurement{}, err
	}
	defer stdin.Close()
	var messages bytes.Buffer
	cmd := exec.Command(program, arguments...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = stdin, out, &messages
	began := time.Now()
	if err := cmd.Start(); err != nil {
		return measurement{}, err
	}
	peak := watchPeak(cmd.Process.Pid)
	if err = cmd.Wait(); err != nil {
		err = fmt.Errorf("%s: %w: %s", program, err, &messages)
	}
	return measurement{took: time.Since(began), peak: <-peak}, err
}

// watchPeak reports the last peak of resident memory that Linux showed for a process before it ended,
// or zero. The figure that comes with the exit status would include this program's own peak.
func watchPeak(pid int) <-chan int64 {
	result := make(chan int64, 1)
	go func() {
		var kibibytes int64
		for {
			time.Sleep(10 * time.Millisecond)
			status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid)) // it goes with the process
			_, figure, _ := strings.Cut(string(status), "VmHWM:")
			if _, err := fmt.Sscan(figure, &kibibytes); err != nil {
				result <- kibibytes << 10
				return
			}
		}
	}()
	return result
}

// lineDigest sums up lines whatever their order.
type lineDigest struct {
	sum  uint64
	line uint32
}

func (d *lineDigest) Write(p []byte) (int, error) {
	for part := range bytes.Lines(p) {
		d.line = crc32.Update(d.line, crc32.IEEETable, part)
		if part[len(part)-1] == '\n' {
			d.sum += uint64(d.line)
			d.line = 0
		}
	}
	return len(p), nil
}
