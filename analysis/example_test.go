package analysis_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/epigpu/epigpu/analysis"
	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/model"
	"github.com/epigpu/epigpu/model/network"
)

// An infection that is certain, and lasts one step, goes down a line of four people.
func ExampleRun() {
	line, err := model.GraphInput(&network.Graph{
		Nodes: 4,
		IDs:   []string{"a", "b", "c", "d"},
		From:  []int32{0, 1, 2},
		To:    []int32{1, 2, 3},
	})
	s := &model.Scenario{Model: "network", Parameters: map[string]float64{"beta": 1, "gamma": 1}, Sources: []string{"a"}}
	if err := errors.Join(err, s.SetInput("graph", line)); err != nil {
		log.Fatal(err)
	}
	result, err := analysis.Run(context.Background(), cpu.New(cpu.Options{}), s, analysis.RunOptions{Series: true, Nodes: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Series.Numbers("R"))
	fmt.Println(result.Nodes.Texts("node"), result.Nodes.Numbers("mean_infection_time"))
	// Output:
	// [0 1 2 3 4]
	// [a b c d] [0 1 2 3]
}

// The final size of SIR solves z = 1 - exp(-R0 z).
func ExampleSweep() {
	s := &model.Scenario{Model: "ode", Population: 1e6, Parameters: map[string]float64{"gamma": 1}}
	options := analysis.SweepOptions{Vary: []analysis.Axis{{Key: "beta", Values: []string{"2:4:1"}}}}
	result, err := analysis.Sweep(context.Background(), cpu.New(cpu.Options{}), s, options)
	if err != nil {
		log.Fatal(err)
	}
	for _, point := range result.Points {
		fmt.Printf("R0 %s: %.4f\n", point.Values["beta"], point.Result.Outcomes["final_size"].Mean/1e6)
	}
	// Output:
	// R0 2: 0.7968
	// R0 3: 0.9405
	// R0 4: 0.9802
}

// With no infection, cases that halve each day recover at the rate ln 2.
func ExampleFit() {
	data, err := model.TableInput(&model.Table{Columns: []model.Column{
		{Name: "date", Texts: []string{"2024-02-28", "2024-02-29", "2024-03-01", "2024-03-02"}},
		{Name: "ill", Numbers: []float64{80, 40, 20, 10}},
	}})
	s := &model.Scenario{Model: "ode", Population: 100, Parameters: map[string]float64{"beta": 0}}
	if err := errors.Join(err, s.Set("init", "I=80")); err != nil {
		log.Fatal(err)
	}
	options := analysis.FitOptions{Free: []string{"gamma"}, Observe: []string{"I=ill"}}
	fit, err := analysis.Fit(context.Background(), cpu.New(cpu.Options{}), s, data, options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.5f %.1f\n", fit.Converged, fit.Parameters["gamma"].Value, fit.Fitted.Numbers("fitted"))
	// Output: true 0.69315 [80.0 40.0 20.0 10.0]
}

func ExampleCompare() {
	s := &model.Scenario{Model: "gh", Width: 64, Height: 64, Soup: true, Steps: new(50)}
	comparison, err := analysis.Compare(context.Background(), s, cpu.New(cpu.Options{}), cpu.Reference())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(comparison.Agree, comparison.Independent)
	// Output: true true
}
