// Singly linked lists, whose items have a `next`.
#pragma once

#define FOR_EACH(item, first) for (__typeof__(*(first)) *item = (first); item; item = item->next)

// Both take the address of a list's first pointer. Lists are short, so they are singly linked.
#define APPEND(list, item)                                                                                             \
  do {                                                                                                                 \
    __typeof__(list) link = (list);                                                                                    \
    while (*link) link = &(*link)->next;                                                                               \
    (*link = (item))->next = NULL;                                                                                     \
  } while (0)

#define REMOVE(list, item)                                                                                             \
  do {                                                                                                                 \
    __typeof__(list) link = (list);                                                                                    \
    while (*link != (item)) link = &(*link)->next;                                                                     \
    *link = (*link)->next;                                                                                             \
  } while (0)
