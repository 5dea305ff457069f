"""Small tools that every other folder needs: errors, types, checks of arguments, optional imports and the like.

Nothing here knows what a graph holds, and nothing here imports from another folder of the package.
"""
