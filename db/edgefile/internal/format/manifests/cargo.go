package manifests

import (
	"io"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// cargoMetadata is what matters in the output of cargo metadata. A kind is dev, build or empty.
type cargoMetadata struct {
	Packages []struct {
		ID, Name, Version string
		Dependencies      []struct{ Name, Kind, Source string }
	}
	Resolve *struct {
		Nodes []struct {
			ID           string
			Dependencies []string
			Deps         []struct {
				Pkg   string
				Kinds []struct{ Kind string } `json:"dep_kinds"`
			}
		}
	}
}

// ReadCargoMetadata reads the output of cargo metadata.
func (g *Graph) ReadCargoMetadata(text io.Reader) error {
	var metadata cargoMetadata
	if err := g.decode(text, "the output of cargo metadata", &metadata); err != nil {
		return err
	}
	for _, p := range metadata.Packages {
		g.addRelease(p.ID, release{p.Name, p.Version})
	}
	if metadata.Resolve == nil {
		g.linkWorkspace(&metadata)
		return g.emit()
	}
	for _, node := range metadata.Resolve.Nodes {
		for _, dep := range node.Deps {
			for _, kind := range dep.Kinds {
				g.depend(0, dependency{from: node.ID, to: dep.Pkg}, kind.Kind)
			}
		}
		for _, id := range node.Dependencies {
			d := dependency{from: node.ID, to: id}
			if _, hasKind := g.positions[d]; !hasKind {
				g.depend(0, d, "")
			}
		}
	}
	return g.emit()
}

// linkWorkspace is for cargo metadata --no-deps, which resolves nothing. A dependency without a source is on a member.
func (g *Graph) linkWorkspace(metadata *cargoMetadata) {
	members := map[string]string{}
	for _, p := range metadata.Packages {
		members[p.Name] = p.ID
	}
	for _, p := range metadata.Packages {
		for _, wish := range p.Dependencies {
			if id, isMember := members[wish.Name]; isMember && wish.Source == "" {
				g.depend(0, dependency{from: p.ID, to: id}, wish.Kind)
			}
		}
	}
}

// crate is an entry of Cargo.lock.
type crate struct {
	Name, Version, Source string
	Dependencies          []string
}

// spellings returns how others may refer to the crate, from the shortest to the one that is always unique.
func (c crate) spellings() []string {
	withVersion := c.Name + " " + c.Version
	if c.Source == "" {
		return []string{c.Name, withVersion}
	}
	source, _, _ := strings.Cut(c.Source, "#") // the commit of a git source
	return []string{c.Name, withVersion, withVersion + " (" + source + ")", withVersion + " (" + c.Source + ")"}
}

func (c crate) id() string {
	spellings := c.spellings()
	return spellings[len(spellings)-1]
}

// IsCargoLock reports whether a text is TOML that lists packages.
func IsCargoLock(c format.Clues) bool {
	return slices.ContainsFunc(c.File.ContentLines(c.Head, 3), func(line string) bool { return strings.TrimSpace(line) == "[[package]]" })
}

// ReadCargoLock reads Cargo.lock, which does not say what kind a dependency is.
func ReadCargoLock(f *table.File, lines *scan.LineReader) error {
	g := NewGraph(f, lines)
	const most = 32 << 20 // the decoder takes many times the size of its text
	text, err := io.ReadAll(io.LimitReader(lines, most+1))
	if err != nil {
		return err
	}
	if len(text) > most || nesting(text) > scan.MaxDepth {
		return f.Fault(scan.ErrBadFile, 0, "the lock file is larger than %d MiB, or nested more than %d deep; read the output of cargo metadata", most>>20, scan.MaxDepth)
	}
	var lock struct{ Package []crate }
	if err := toml.Unmarshal(text, &lock); err != nil {
		return f.Fault(scan.ErrBadFile, 0, "this is not a whole Cargo.lock: %.200s", err)
	}
	ids := map[string]string{}
	for _, c := range lock.Package {
		g.addRelease(c.id(), release{c.Name, c.Version})
		for _, spelling := range c.spellings() {
			if ids[spelling] == "" || c.Source == "" {
				ids[spelling] = c.id()
			}
		}
	}
	for _, c := range lock.Package {
		for _, spelling := range c.Dependencies {
			if ids[spelling] == "" {
				return f.Fault(scan.ErrBadFile, 0, "%.40q depends on %.80q, which the lock file lacks; is it cut off?", c.Name, spelling)
			}
			g.depend(0, dependency{from: c.id(), to: ids[spelling]}, "")
		}
	}
	return g.emit()
}

// nesting bounds how deeply TOML nests its values, by brackets or by the dots in a line.
func nesting(text []byte) (deepest int) {
	brackets, dots := 0, 0
	for _, c := range text {
		switch c {
		case '[', '{':
			brackets++
		case ']', '}':
			brackets = max(0, brackets-1)
		case '.':
			dots++
		case '\n':
			dots = 0
		}
		deepest = max(deepest, brackets+dots)
	}
	return deepest
}
