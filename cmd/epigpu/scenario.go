package main

import (
	"context"
	"os"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/progress"
	"github.com/epigpu/epigpu/internal/format/document"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// modelArgument stands in the help for the argument of each verb that runs a scenario.
const modelArgument = "MODEL|EXAMPLE|SCENARIO.toml"

// takesModel reports whether the verb runs a scenario.
func (v verb) takesModel() bool { return strings.Contains(v.arguments, modelArgument) }

// keyFlag declares the flag of a scenario key. The help lists those of the chosen model itself.
func (c *command) keyFlag(key model.Key) {
	if key.Help == "" || c.flags.Lookup(key.Name) != nil {
		return
	}
	c.valueFlag(key.Name, key.Value, key.Help, func(value string) error {
		if c.values[key.Name] == nil {
			c.keys = append(c.keys, key.Name)
		}
		if !key.Repeats {
			c.values[key.Name] = nil // The last one counts.
		}
		c.values[key.Name] = append(c.values[key.Name], value)
		return nil
	})
	if key.Repeats {
		c.repeatable = append(c.repeatable, key.Name)
	}
	c.declaredKeys = append(c.declaredKeys, key.Name)
	flag := c.flags.Lookup(key.Name)
	flag.Hidden = true
	if key.Value == "" {
		flag.NoOptDefVal = "true"
	}
}

// visibleKeyFlags declares the flags of some of a model's keys, for a verb that takes no model.
func (c *command) visibleKeyFlags(m model.Model, names ...string) {
	for _, key := range m.Keys() {
		if slices.Contains(names, key.Name) {
			c.keyFlag(key)
			c.flags.Lookup(key.Name).Hidden = false
		}
	}
}

// scenario parses the command line of a verb that runs one scenario: a model, an example or a file, in one of its
// variants if it has any, under the flags.
func (c *command) scenario() (*model.Scenario, error) {
	variant := c.variantFlag()
	base, err := c.baseScenario()
	if err != nil {
		return nil, err
	}
	index, err := c.variantIndex(base, *variant)
	if err != nil {
		return nil, err
	}
	s, err := inVariant(base, index)
	if err != nil {
		return nil, err
	}
	return s, c.applyKeys(s)
}

func (c *command) variantFlag() *string {
	variant := new(string)
	c.textFlag(variant, "variant", "NAME", "one of a scenario file's variants (default the first)")
	c.showFor["variant"] = func(model.Model) bool { return false }
	return variant
}

func variantNames(s *model.Scenario) (names []string) {
	for _, v := range s.Variants {
		names = append(names, v.Name)
	}
	return names
}

// variantIndex returns the place of a scenario's variant of some name, or 0 for no name.
func (c *command) variantIndex(s *model.Scenario, name string) (int, error) {
	c.hasVariants = len(s.Variants) > 0
	if name == "" {
		if c.hasVariants {
			c.warn("note: this is the variant " + s.Variants[0].Name + "; --variant chooses another, and sweep compares them all")
		}
		return 0, nil
	}
	_, err := s.Variant(name)
	return slices.Index(variantNames(s), name), fault.Place("--variant", err)
}

// inVariant returns a copy of a scenario, in one of its variants if it has any.
func inVariant(s *model.Scenario, index int) (*model.Scenario, error) {
	if len(s.Variants) == 0 {
		return s.Clone()
	}
	chosen, err := s.Variant(s.Variants[index].Name)
	return chosen, fault.Place("--variant", err)
}

// keyFlags declares those of all models.
func (c *command) keyFlags() {
	for _, m := range model.Models() {
		for _, key := range m.Keys() {
			c.keyFlag(key)
		}
	}
}

// baseScenario parses the command line, and returns the scenario that it names, without the flags.
func (c *command) baseScenario() (*model.Scenario, error) {
	c.keyFlags()
	args, err := c.parse(1, 1)
	if err != nil {
		return nil, err
	}
	return c.readBase(args[0])
}

// readBase opens the scenario that an argument names, and notes the files that it reads.
func (c *command) readBase(argument string) (*model.Scenario, error) {
	s, err := c.givenScenario(argument)
	if err != nil {
		return nil, err
	}
	s.Memory = c.memory
	if isFile := s.Model != argument && !isExample(argument); isFile {
		c.inputs = append(c.inputs, argument)
		c.addInputsOfFile(argument, s)
	}
	return s, nil
}

// isExample reports whether an argument names a built-in example. A file of that name comes first.
func isExample(argument string) bool {
	return slices.Contains(model.Examples(), argument) && !isRegularFile(argument)
}

// givenScenario returns the one that a call holds, or else the one that an argument names.
func (c *command) givenScenario(argument string) (*model.Scenario, error) {
	if c.request == nil || c.request.Scenario == nil {
		return openScenario(argument)
	}
	s := &model.Scenario{}
	return s, s.UnmarshalJSON(c.request.Scenario)
}

// openScenario takes the name of a model or of an example, or else the path of a file.
func openScenario(argument string) (*model.Scenario, error) {
	if _, err := model.Describe(argument); err == nil {
		return &model.Scenario{Model: argument}, nil
	}
	if isExample(argument) {
		return model.ReadExample(argument)
	}
	_, notFile := os.Stat(argument)
	looksLikePath := strings.ContainsAny(argument, `./\`)
	if notFile != nil && !looksLikePath {
		return nil, fault.New("there is no model or example %q%s", argument, fault.Suggest(argument, scenarioNames()))
	}
	return model.ReadScenario(argument)
}

// scenarioNames lists the models, and then the examples.
func scenarioNames() (names []string) {
	for _, m := range model.Models() {
		names = append(names, m.Name)
	}
	return append(names, model.Examples()...)
}

// applyKeys gives a scenario the keys that were given as flags.
func (c *command) applyKeys(s *model.Scenario) error {
	for _, key := range c.keys {
		if err := c.applyKey(s, key); err != nil {
			return err
		}
	}
	set := document.Texts(c.values["set"])
	if value, isJSON := c.jsonValues["set"]; isJSON {
		set, _ = document.ParseJSONValue("--set", value)
	}
	pairs, _ := set.Pairs() // The scenario has checked them.
	for _, pair := range pairs {
		if slices.Contains(c.keys, pair.Name) {
			return fault.At("--set "+pair.Name, "--%s gives it too", pair.Name)
		}
	}
	return nil
}

func (c *command) applyKey(s *model.Scenario, key string) error {
	if value, isJSON := c.jsonValues[key]; isJSON {
		return applyJSON(s, key, value, s.Graph != "" || slices.Contains(c.keys, "graph"))
	}
	return s.Set(key, c.values[key]...)
}

// modelOf returns the model that the first argument names or holds, if it does.
func (c *command) modelOf(args []string) (model.Model, bool) {
	if len(args) == 0 || !c.takesModel() {
		return model.Model{}, false
	}
	s, err := c.givenScenario(args[0])
	if err != nil {
		return model.Model{}, false
	}
	return describe(s), true
}

// describe returns the model of a scenario that has been read, and so has a known one.
func describe(s *model.Scenario) model.Model {
	m, _ := model.Describe(s.Model)
	return m
}

// traitsOf says what a model can do with no key given.
func traitsOf(m model.Model) plan.Traits { return models.Traits(&model.Scenario{Model: m.Name}) }

// firstModel returns the first model of which something holds. There must be one.
func firstModel(holds func(model.Model) bool) model.Model {
	all := model.Models()
	return all[slices.IndexFunc(all, holds)]
}

func (c *command) planner(ctx context.Context, bar *progress.Bar) *plan.Planner {
	planner := models.NewPlanner()
	planner.Context = ctx
	planner.Threads = c.backend.Threads
	planner.Progress = bar.Set
	return planner
}

// plan checks the command line, the cheap things first, and makes its plan.
func (c *command) plan(ctx context.Context, s *model.Scenario) (*plan.Plan, error) {
	if err := c.backend.Check(describe(s)); err != nil {
		return nil, err
	}
	if err := c.checkOutputs(&c.outputs, s); err != nil {
		return nil, err
	}
	bar := c.newBar()
	p, dropped, err := c.planner(ctx, &bar).Lenient(s)
	bar.Clear()
	for _, key := range dropped {
		// In a file with variants, a key need apply to only one of them.
		if !c.hasVariants || !key.InFile {
			return nil, key
		}
		c.warn("note: " + key.Note())
	}
	if err != nil {
		return nil, err
	}
	if models.Traits(s).MeanField && slices.Contains(c.keys, "seed") {
		c.warn("note: --seed: the equations draw nothing, so it changes nothing")
	}
	c.printNotes(p.Notes)
	return p, nil
}
