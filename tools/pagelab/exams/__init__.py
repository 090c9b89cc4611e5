"""Setting papers for `pagelab sheet`, and marking them for `pagelab mark`.

    roster.csv --> roster --> questions --> pages --> sheets/ID.html, keys/ID.html
                                   |
                                   +------> key ----> key.csv
                                                         |
    answers.csv --> responses --> judging <--------------+
                                     +----> gradebook
"""
