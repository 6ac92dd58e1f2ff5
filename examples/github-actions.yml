# Save as .github/workflows/mtp.yml, with mtpsim among the project's devDependencies.
name: MTP
on: [push, pull_request]

jobs:
  test:
    runs-on: ubuntu-latest
    strategy:
      matrix:
        shard: [1, 2]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npm ci
      - run: sudo apt-get update && sudo apt-get install -y gphoto2
      # Put your own program in the place of gphoto2.
      - run: npx mtpsim run --strict --junit reports/strict.xml -- gphoto2 --list-files
      - run: npx mtpsim run --scenario slow-device --junit reports/slow.xml -- gphoto2 --list-files
      - run: npx mtpsim sweep --shard ${{ matrix.shard }}/2 --sample 1 --effect respond=GeneralError --junit reports/sweep.xml -- gphoto2 --num-files
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: reports-${{ matrix.shard }}
          path: reports
