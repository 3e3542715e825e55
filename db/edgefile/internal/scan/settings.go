package scan

import "time"

// None as a column leaves the role unfilled, whatever the header says.
const None = "none"

// Settings are the options that hold for the reading of one input. Package edgefile describes them.
type Settings struct {
	Format                              string
	Encoding                            string
	Delimiter                           byte
	Sheet                               string
	Header                              *bool
	NoComments                          bool
	Source, Target, Time, Amount, Label string
	Key                                 string
	Define                              []string
	Reverse                             string
	Statements, BothSides               bool
	NoStatements                        bool
	RealNames, MissingNames             []string
	HasVertex                           func(name string) bool
	Merged                              bool
	Currency                            string
	Keep                                []string
	KeepNamed                           []string
	VertexID                            string
	TimeFormat                          string
	TimeUnit                            time.Duration
	Decimal                             byte
	Undirected                          bool
	SkipBadRows                         bool
	Removal                             bool
	RequireTime                         bool
	Live                                bool
	Notice                              func(error)
}

// Summary say how one input was understood. Package edgefile describes them.
type Summary struct {
	Name        string
	Format      string
	Compression string
	Encoding    string
	Delimiter   byte
	Header      []string
	Columns     map[string]string
	Edges       int64
	Vertices    int64
	Skipped     int64
	FirstBad    []error
}
