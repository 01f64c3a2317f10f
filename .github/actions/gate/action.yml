name: ldverify gate
description: Run ldverify, fail the job on a discrepancy or a regression, and write its reports.
inputs:
  command:
    description: verify or check
    default: check
  arguments:
    description: The rest of the command line, as a shell would read it.
    default: ""
  baseline:
    description: A baseline file. With one, only what became worse fails the job.
    default: ""
  reports:
    description: The folder for report.html, junit.xml and report.json.
    default: ldverify-reports
runs:
  using: composite
  steps:
    - uses: actions/setup-go@v5
      with:
        go-version: "1.26"
        cache: false
    - name: Install ldverify
      shell: bash
      run: GOBIN="$RUNNER_TEMP/ldverify" go install -C "$GITHUB_ACTION_PATH/../../.." ./cmd/ldverify
    - name: Run ldverify
      shell: bash
      env:
        COMMAND: ${{ inputs.command }}
        ARGUMENTS: ${{ inputs.arguments }}
        BASELINE: ${{ inputs.baseline }}
        REPORTS: ${{ inputs.reports }}
      run: PATH="$RUNNER_TEMP/ldverify:$PATH" bash "$GITHUB_ACTION_PATH/run.sh"
