from biosc.cli import main

main()
