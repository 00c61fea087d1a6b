#!/usr/bin/env python
from novate.cli import main

if __name__ == "__main__":
    main()
