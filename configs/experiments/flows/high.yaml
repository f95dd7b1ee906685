version: 1
description: closure at its highest effort.
extends: closure
effort: high
