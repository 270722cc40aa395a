package model_test

import (
	"fmt"
	"log"

	"github.com/epigpu/epigpu/model"
)

// A scenario can be built from fields, from keys spelled as on the command line, or from both.
func ExampleScenario() {
	s := &model.Scenario{Model: "mixed", Population: 1000, Parameters: map[string]float64{"beta": 0.5}}
	if err := s.Set("gamma", "1/4"); err != nil {
		log.Fatal(err)
	}
	fmt.Print(s.TOML())
	// Output:
	// version = 1
	// model = "mixed"
	// beta = 0.5
	// gamma = 0.25
	// population = 1000
}

func ExampleReadDisease() {
	disease, err := model.ReadDisease("seir")
	if err != nil {
		log.Fatal(err)
	}
	for _, t := range disease.Transitions {
		fmt.Println(t.From, "to", t.To, "at", t.Rate)
	}
	// Output:
	// S to E at beta
	// E to I at sigma
	// I to R at gamma
}
