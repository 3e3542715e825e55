package manifests

import (
	"cmp"
	"encoding/json"
	"io"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

// npmWishes is what a package asks for beyond its plain dependencies. Only the names matter.
type npmWishes struct {
	DevDependencies, PeerDependencies, OptionalDependencies map[string]json.RawMessage
}

type scopedNames struct {
	scope string
	names map[string]json.RawMessage
}

func (w *npmWishes) byScope() []scopedNames {
	return []scopedNames{{"dev", w.DevDependencies}, {"peer", w.PeerDependencies}, {"optional", w.OptionalDependencies}}
}

// installed is an entry of a lock file: what lies in one folder.
type installed struct {
	Name, Version, Resolved string
	Link                    bool
	Dependencies            map[string]json.RawMessage
	Workspaces              json.RawMessage
	npmWishes
}

// nested is a package in the output of npm ls, or in a lock file of version 1.
type nested struct {
	Name, Version, Resolved string
	Dependencies            map[string]*nested
	Requires                json.RawMessage            // in a lock file
	Plain                   map[string]json.RawMessage `json:"_dependencies"` // with npm ls --long
	npmWishes
}

// installation is the packages of a lock file by their folders. The project's own is "".
type installation map[string]installed

// ReadNpmLock reads package-lock.json or npm-shrinkwrap.json, of versions 1 to 3.
func (g *Graph) ReadNpmLock(text io.Reader) error {
	var lock struct {
		nested
		Packages installation
	}
	if err := g.decode(text, "npm's lock file", &lock); err != nil {
		return err
	}
	folders := lock.Packages
	if folders == nil {
		folders = installation{}
		if err := g.unnest(folders, "", lock.Dependencies, 0); err != nil {
			return err
		}
	}
	if root, has := folders[""]; has {
		root.Name = cmp.Or(root.Name, lock.Name)
		folders[""] = root
	}
	folders.nameLinked()
	for _, folder := range slices.Sorted(maps.Keys(folders)) {
		if !folders[folder].Link {
			g.addInstalled(folders, folder)
		}
	}
	return g.emit()
}

// unnest lays out the packages of a lock file of version 1 as later versions do.
func (g *Graph) unnest(folders installation, parent string, packages map[string]*nested, depth int) error {
	if depth > scan.MaxDepth {
		return g.Fault(scan.ErrBadFile, 0, "packages are nested more than %d deep", scan.MaxDepth)
	}
	for name, p := range packages {
		if p == nil {
			continue
		}
		entry := installed{Version: p.Version}
		if alias, is := strings.CutPrefix(p.Version, "npm:"); is && strings.LastIndexByte(alias, '@') > 0 {
			at := strings.LastIndexByte(alias, '@')
			entry.Name, entry.Version = alias[:at], alias[at+1:]
		}
		_ = json.Unmarshal(p.Requires, &entry.Dependencies) // anything else requires nothing
		folder := path.Join(parent, "node_modules", name)
		folders[folder] = entry
		if err := g.unnest(folders, folder, p.Dependencies, depth+1); err != nil {
			return err
		}
	}
	return nil
}

func (g *Graph) addInstalled(folders installation, folder string) {
	entry, own := folders[folder], folders.releaseIn(folder)
	g.addRelease(own.String(), own)
	for _, wished := range append(entry.byScope(), scopedNames{"", entry.Dependencies}) {
		for _, name := range slices.Sorted(maps.Keys(wished.names)) {
			isOverruled := wished.scope == "" && entry.OptionalDependencies[name] != nil
			if found, ok := folders.resolve(folder, name); ok && !isOverruled {
				g.depend(0, dependency{from: own.String(), to: folders.releaseIn(found).String()}, wished.scope)
			}
		}
	}
	if folder == "" {
		for _, member := range folders.workspaces() {
			g.depend(0, dependency{from: own.String(), to: folders.releaseIn(member).String()}, "workspace")
		}
	}
}

// nameLinked names the packages that lie outside node_modules. npm leaves out a name that is that of the folder,
// with its scope if the folder above has one.
func (folders installation) nameLinked() {
	for folder, entry := range folders {
		if folder == "" || entry.Name != "" || strings.Contains(folder, "node_modules/") {
			continue
		}
		entry.Name = path.Base(folder)
		if scope := path.Base(path.Dir(folder)); strings.HasPrefix(scope, "@") {
			entry.Name = scope + "/" + entry.Name
		}
		folders[folder] = entry
	}
}

func (folders installation) releaseIn(folder string) release {
	name := folder
	if at := strings.LastIndex(folder, "node_modules/"); at >= 0 {
		name = folder[at+len("node_modules/"):]
	}
	return release{cmp.Or(folders[folder].Name, name, "."), folders[folder].Version}
}

// resolve finds a package as Node.js does: in node_modules of the folder, or else of the nearest one above it.
// One that is not installed, as a peer may not be, is no dependency.
func (folders installation) resolve(folder, name string) (found string, ok bool) {
	for {
		found = path.Join(folder, "node_modules", name)
		entry, has := folders[found]
		if entry.Link {
			found = entry.Resolved
			entry, has = folders[found]
		}
		if has || folder == "" {
			return found, has && !entry.Link
		}
		folder = folder[:max(0, strings.LastIndexByte(folder, '/'))]
	}
}

// workspaces returns the folders that the project's patterns name. One that starts with ! leaves folders out.
func (folders installation) workspaces() (members []string) {
	var listed struct{ Packages []string }
	if written := folders[""].Workspaces; json.Unmarshal(written, &listed.Packages) != nil {
		_ = json.Unmarshal(written, &listed) // most projects have none
	}
	for folder, entry := range folders {
		isMember := false
		for _, pattern := range listed.Packages {
			pattern, excludes := strings.CutPrefix(pattern, "!")
			if matched, _ := doublestar.Match(path.Clean(strings.TrimPrefix(pattern, "/")), folder); matched {
				isMember = !excludes
			}
		}
		if isMember && folder != "" && !entry.Link && !strings.Contains(folder, "node_modules/") {
			members = append(members, folder)
		}
	}
	slices.Sort(members)
	return members
}

// ReadNpmTree reads the output of npm ls --all --json. Only with --long does it have scopes.
func (g *Graph) ReadNpmTree(text io.Reader) error {
	var root nested
	if err := g.decode(text, "the output of npm ls", &root); err != nil {
		return err
	}
	if err := g.addTree(release{cmp.Or(root.Name, "."), root.Version}, &root, 0); err != nil {
		return err
	}
	isDirect := func(d statedDependency) bool { return d.from == g.document.Vertices[0] }
	if len(g.dependencies) > 0 && !slices.ContainsFunc(g.dependencies, func(d statedDependency) bool { return !isDirect(d) }) {
		g.Notify(0, "only the project's own dependencies are listed; run npm ls with --all for theirs")
	}
	return g.emit()
}

func (g *Graph) addTree(own release, p *nested, depth int) error {
	if depth > scan.MaxDepth {
		return g.Fault(scan.ErrBadFile, 0, "packages are nested more than %d deep", scan.MaxDepth)
	}
	g.addRelease(own.String(), own)
	for _, name := range slices.Sorted(maps.Keys(p.Dependencies)) {
		child := p.Dependencies[name]
		if child == nil || (child.Version == "" && child.Resolved == "" && child.Dependencies == nil) { // it is not installed
			continue
		}
		needed := release{cmp.Or(child.Name, name), child.Version}
		for _, scope := range p.scopesOf(name) {
			g.depend(0, dependency{from: own.String(), to: needed.String()}, scope)
		}
		if err := g.addTree(needed, child, depth+1); err != nil {
			return err
		}
	}
	return nil
}

func (p *nested) scopesOf(name string) (scopes []string) {
	for _, wished := range p.byScope() {
		if wished.names[name] != nil {
			scopes = append(scopes, wished.scope)
		}
	}
	if scopes == nil || (p.Plain[name] != nil && p.OptionalDependencies[name] == nil) {
		scopes = append(scopes, "")
	}
	return scopes
}
