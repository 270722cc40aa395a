package cpu_test

import (
	"context"
	"fmt"
	"log"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/model"
)

// An ensemble, with its keys spelled as on the command line.
func Example() {
	scenario := &model.Scenario{Model: "reedfrost"}
	for key, value := range map[string]string{"population": "500", "p": "0.0045", "runs": "100000", "seed": "1"} {
		if err := scenario.Set(key, value); err != nil {
			log.Fatal(err)
		}
	}
	result, err := cpu.New(cpu.Options{}).Run(context.Background(), scenario)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f%% of outbreaks are major\n", 100*result.Outbreaks.Major.Share)
	// Output: 85% of outbreaks are major
}
