package study_test

import (
	"context"
	"fmt"
	"log"

	"odorcode/pkg/study"
)

// The mean activity at three strengths of inhibition, by the paper's formula and exactly.
func Example() {
	request := study.Request{Quantity: study.Activity, Alpha: study.Values{1, 1.4, 3}}
	for _, method := range []study.Method{study.Approx, study.Exact} {
		t, err := study.Run(context.Background(), request.By(method), study.Options{})
		if err != nil {
			log.Fatal(err)
		}
		activity, _ := t.Numbers("activity")
		fmt.Printf("%-6s %.5f\n", method, activity)
	}
	// Output:
	// approx [0.42957 0.13019 0.00053]
	// exact  [0.41460 0.10231 0.00163]
}
