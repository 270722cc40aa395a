package model

import (
	"encoding/json"
	"maps"
	"path/filepath"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/document"
)

const scenarioVersion = 1

// A Scenario is everything that determines a result. Each field has a key, which is both a flag and a key of a
// scenario file. A field left at its zero value takes the model's default; setting one that the model
// does not take is an error.
type Scenario struct {
	Model       string
	Description string // for readers; it does not affect the result

	Disease    *Disease
	Parameters map[string]float64
	Changes    []Change

	InfectiousSteps int
	ImmuneSteps     *int

	Population  int
	Individuals bool
	Sampler     Sampler
	Incidence   string

	Width, Height int
	Neighborhood  Neighborhood
	Boundary      Boundary

	Diffusion map[string]float64 // by compartment
	Spacing   float64

	Graph string // a path, or a generator such as "regular:n=1000,k=3"
	// These say how to read the graph's file, as network.Options do.
	Columns                     []string
	WeightAttr, Header, Decimal string
	Directed                    bool
	Format                      string
	Undirected                  bool

	NodeTable, NodeColumn, PopulationAttr string
	Coordinates                           []string
	TravelShare                           *float64
	Deterministic                         bool
	GroupBy                               string // the attribute of the cities by which their results are added up

	Weights    string
	MeanWeight float64
	Durations  map[string]string // the distribution of each compartment's sojourn time, such as "gamma:shape=3"
	Method     string

	Quarantine       string
	QuarantineFactor *float64
	QuarantineSteps  *int // or Endless
	QuarantineDelay  *int
	QuarantineRenew  bool
	CaseCost         *float64
	LoadWeights      *[3]float64
	Immunize         string
	ImmunizeShare    *float64

	Init    map[string]Amount // by compartment
	Sources []string          // initial cases, each "X,Y" or a node
	Stage   int               // the infectious stage of gh's initial cases, or RandomStage
	// LastStage, if not 0, gives each initial case a random stage from Stage to this.
	LastStage int
	Stages    []int // one for each of Sources, in place of Stage
	Soup      bool
	Load      string // path of a state file
	Paints    []Paint

	Steps *int
	Time  *float64 // the length, in continuous time
	Every float64
	Dt    float64
	Exits string // how people leave a compartment in a step of metapop: LinearExits or ExponentialExits
	Seed  *int64

	Runs       int
	Confidence float64
	Major      Amount // the smallest final size of a major outbreak
	// Quantiles are the probabilities, from 0 to 1, of the quantiles to give beside the usual ones.
	Quantiles []float64
	// Also names further columns of the time series: NewCases, Rt or Load.
	Also []string

	Variants []Variant

	// Memory has the inputs that keys may name in place of files, by names in angle brackets. [Scenario.SetInput] adds to
	// it. A scenario's file or JSON holds only the names.
	Memory map[string]*Input

	// Rules is FirstRules for work that the first release stored. Anything else means the present rules.
	Rules int

	// origins says where each key was given, for messages.
	origins map[string]string
	// folder is that of the file being read. It is empty once the file has been read.
	folder string
}

// A Change gives parameters new values from a time on. In a stepped model, a change at time t first acts
// on the step from t to t+1.
type Change struct {
	Time       float64
	Parameters map[string]float64
}

// ReadScenario reads a scenario file, or the scenario within the JSON of a result.
// Paths in it are relative to its folder.
func ReadScenario(path string) (*Scenario, error) {
	root, err := document.ReadResultFile(path)
	if err != nil {
		return nil, err
	}
	inner := root.Get("scenario")
	isResult := inner != nil && root.Get("digest") != nil
	if isResult {
		root = inner
	}
	s, err := readScenario(root, filepath.Dir(path))
	if err == nil && s.lacksRules() && (isResult || isSavedWindow(path)) {
		s.Rules = FirstRules
	}
	return s, err
}

func readScenario(root *document.Node, folder string) (*Scenario, error) {
	if err := root.CheckVersion(scenarioVersion); err != nil {
		return nil, err
	}
	name := root.Get("model")
	if name == nil {
		return nil, root.Errorf(`the scenario names no model; add a line such as: model = "lattice"`)
	}
	m, err := document.Parse(name, Describe)
	if err != nil {
		return nil, err
	}
	s := &Scenario{Model: m.Name, folder: folder}
	for _, item := range root.Items {
		switch item.Name {
		case "version", "model":
		case variantKey:
			put(&s.origins, variantKey, item.Where)
			err = s.readVariants(m, item)
		default:
			err = s.read(m, item)
		}
		if err != nil {
			return nil, err
		}
	}
	s.folder = ""
	return s, checkSetOnce(root)
}

// Set gives a key a value spelled as on the command line, as in Set("init", "I=20,R=10%").
// A nested key, such as "init.R", leaves the other parts of its key as they are. Only a key that Repeats takes several values.
func (s *Scenario) Set(key string, values ...string) error {
	if len(values) == 1 {
		return s.setNode(key, document.Text(values[0]))
	}
	return s.setNode(key, document.Texts(values))
}

// SetJSON gives a key a value as the JSON of a scenario has it, as in SetJSON("change", `[{"time": 50, "beta": 0.1}]`).
func (s *Scenario) SetJSON(key string, value json.RawMessage) error {
	n, err := document.ParseJSONValue("--"+key, value)
	if err != nil {
		return err
	}
	return s.setNode(key, n)
}

func (s *Scenario) setNode(key string, n *document.Node) error {
	m, err := Describe(s.Model)
	if err != nil {
		return err
	}
	n.Name = key
	n.LocateAsFlag("--" + key)
	outer, inner, nested := strings.Cut(key, ".")
	if !nested {
		return s.read(m, n)
	}
	k, err := m.find(outer, n.Where)
	if err != nil {
		return err
	}
	if k.readOne == nil {
		return n.Errorf("%s has no parts", outer)
	}
	n.Name = inner
	return k.readOne(s, n)
}

func (s *Scenario) read(m Model, n *document.Node) error {
	k, err := m.find(n.Name, n.Where)
	if err != nil {
		return err
	}
	put(&s.origins, n.Name, n.Where)
	return fault.Place(n.Where, k.read(s, n))
}

// Origin names the place where a key was given, for messages: a file and line, or else the key's flag.
// A parameter's key is "set.NAME", and that of the first change is "change.0".
func (s *Scenario) Origin(key string) string {
	if where, known := s.origins[key]; known {
		return where
	}
	outer, inner, nested := strings.Cut(key, ".")
	switch {
	case outer == "set" && s.hasOwnKey(inner):
		return "--" + inner
	case outer == "also" && s.origins[outer] != "":
		return s.origins[outer]
	case nested:
		return "--" + outer + " " + inner
	}
	return "--" + key
}

// Inputs returns the fields that hold the paths of the files that a run would read, so that a caller can read those paths
// or replace them. A disease's file is not among them, as the scenario holds its content, and nor is an input in memory.
func (s *Scenario) Inputs() []*string {
	var paths []*string
	for _, k := range allKeys {
		if k.file == nil {
			continue
		}
		path := k.file(s)
		if path != nil && *path != "" && s.Memory[*path] == nil {
			paths = append(paths, path)
		}
	}
	return paths
}

// Clone returns a deep copy, which shares only the inputs in memory. It fails if a field holds a value that its key would
// refuse, or if the model does not take that key.
func (s *Scenario) Clone() (*Scenario, error) { return s.reread(s.document()) }

// reread makes a new scenario from a document that this one wrote, and gives it the origins of this one's keys.
func (s *Scenario) reread(root *document.Node) (*Scenario, error) {
	locate(root, "scenario")
	for _, item := range root.Items {
		locate(item, s.Origin(item.Name))
	}
	clone, err := readScenario(root, "")
	if err != nil {
		return nil, err
	}
	clone.Memory = maps.Clone(s.Memory)
	for key, where := range s.origins {
		put(&clone.origins, key, where)
	}
	return clone, nil
}

// locate sets the place that messages name for a node and all that it holds.
func locate(n *document.Node, where string) {
	n.Where = where
	for _, item := range n.Items {
		locate(item, where)
	}
}

func (s *Scenario) document() *document.Node {
	root := document.NewTable().Put("version", document.Int(scenarioVersion)).Put("model", document.Text(s.Model))
	return s.putKeys(root).Put(variantKey, s.variantsDocument())
}

// putKeys adds every key that is set to a table, and returns the table.
func (s *Scenario) putKeys(table *document.Node) *document.Node {
	for _, k := range allKeys {
		table.Put(k.Name, k.write(s))
	}
	return table
}

// MarshalJSON writes the keys of a scenario file as a JSON object.
func (s Scenario) MarshalJSON() ([]byte, error) { return json.Marshal(s.document()) }

// TOML returns the text of a scenario file.
func (s *Scenario) TOML() string { return s.document().TOML() }

// UnmarshalJSON reads what MarshalJSON writes.
func (s *Scenario) UnmarshalJSON(content []byte) error {
	root, err := document.ParseJSON("scenario", content)
	if err != nil {
		return err
	}
	read, err := readScenario(root, "")
	if err == nil {
		*s = *read
	}
	return err
}
