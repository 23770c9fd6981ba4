"""The tables, sentences and figures that the chapters are made of. The web pages show several of them too.

Start at `scope.py`: nearly every function here takes a `Scope`, and returns text or blocks of a document.
"""
