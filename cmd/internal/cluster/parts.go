package cluster

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
)

// A job's folder holds a file for each shard, a receipt written after each of them, and last the
// manifest. Each appears whole or not at all.

const manifestFile = "manifest.json"

type manifest struct {
	Job         string `json:"job"`
	Fingerprint string `json:"fingerprint"`
	Cycles      uint64 `json:"cycles"`
	Parts       []part `json:"parts"`
}

type part struct {
	File   string `json:"file"`
	Cycles uint64 `json:"cycles"`
	Bytes  int64  `json:"bytes"`
	SHA256 string `json:"sha256"`
}

var errNoFolder = errors.New("top and cycles need a folder that all machines share; pass --folder to the workers, and to submit and result")

// jobFolder keeps whoever submits a job from choosing where a worker writes.
func jobFolder(shared string, j job) (string, error) {
	if shared == "" {
		return "", errNoFolder
	}
	if !filepath.IsLocal(j.ID) || filepath.Base(j.ID) != j.ID {
		return "", fmt.Errorf("%q is not the name of a job", j.ID)
	}
	return filepath.Join(shared, j.ID), nil
}

func partName(j job, number int) string {
	ending := map[string]string{"tsv": "tsv", "csv": "csv", "jsonl": "jsonl"}[j.Style.Format]
	if j.Kind == topJob {
		ending = "json"
	} else if j.BestFirst {
		ending = "jsonl"
	}
	return fmt.Sprintf("part-%07d.%s", number, cmp.Or(ending, "txt"))
}

func receiptPath(folder string, number int) string {
	return filepath.Join(folder, fmt.Sprintf(".receipt-%07d.json", number))
}

func readJSON(path string, value any) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	return json.Unmarshal(text, value)
}

// writeDurably also syncs, since Temporal will remember the shard as done.
func writeDurably(path string, write func(io.Writer) error) error {
	return console.WriteFile(path, func(w io.Writer) error {
		err := write(w)
		if file, ok := w.(*os.File); ok && err == nil {
			return file.Sync()
		}
		return err
	})
}

func writeJSON(path string, value any) error {
	return writeDurably(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", " ")
		return encoder.Encode(value)
	})
}

// writePart returns the number of cycles in a shard's file, which it writes unless it is there.
func writePart(shared string, j job, number int, write func(io.Writer) (cycles uint64, err error)) (uint64, error) {
	folder, err := jobFolder(shared, j)
	if err != nil {
		return 0, err
	}
	var p part
	if readJSON(receiptPath(folder, number), &p) == nil {
		return p.Cycles, nil
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return 0, err
	}
	p.File = partName(j, number)
	hash := sha256.New()
	err = writeDurably(filepath.Join(folder, p.File), func(w io.Writer) (err error) {
		p.Cycles, err = write(io.MultiWriter(w, hash))
		return err
	})
	info, statErr := os.Stat(filepath.Join(folder, p.File))
	err = cmp.Or(err, statErr)
	if err != nil {
		return 0, err
	}
	p.Bytes, p.SHA256 = info.Size(), hex.EncodeToString(hash.Sum(nil))
	return p.Cycles, writeJSON(receiptPath(folder, number), p)
}

func writeManifest(shared string, j job) error {
	folder, err := jobFolder(shared, j)
	if err != nil {
		return err
	}
	m := manifest{Job: j.ID, Fingerprint: j.Fingerprint, Parts: make([]part, j.Shards)}
	for i := range m.Parts {
		if err := readJSON(receiptPath(folder, i+1), &m.Parts[i]); err != nil {
			return fmt.Errorf("do all workers share one --folder? %w", err)
		}
		m.Cycles += m.Parts[i].Cycles
	}
	abandoned, _ := filepath.Glob(filepath.Join(folder, ".lcdb-*.part")) // by workers that died
	for _, path := range abandoned {
		_ = os.Remove(path) // it only takes space
	}
	return writeJSON(filepath.Join(folder, manifestFile), m)
}

// readParts hands over each part of a finished job, and fails after one that is not as it was written.
func readParts(shared string, j job, read func(*bufio.Reader, part) error) error {
	folder, err := jobFolder(shared, j)
	if err != nil {
		return err
	}
	var m manifest
	if err := readJSON(filepath.Join(folder, manifestFile), &m); err != nil {
		return fmt.Errorf("is --folder the workers' folder? %w", err)
	}
	if len(m.Parts) != j.Shards {
		return fmt.Errorf("%s lists %d parts, not %d", manifestFile, len(m.Parts), j.Shards)
	}
	for i, p := range m.Parts {
		file, err := os.Open(filepath.Join(folder, partName(j, i+1)))
		if err != nil {
			return err
		}
		hash := sha256.New()
		text := bufio.NewReaderSize(io.TeeReader(file, hash), 256<<10)
		err = read(text, p)
		if err == nil {
			_, err = text.WriteTo(io.Discard)
		}
		err = errors.Join(err, file.Close())
		if err != nil {
			return err
		}
		if hex.EncodeToString(hash.Sum(nil)) != p.SHA256 {
			return fmt.Errorf("%s does not match its checksum; run the job again", file.Name())
		}
	}
	return nil
}
