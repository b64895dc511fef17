apiVersion: apps/v1
kind: Deployment
metadata:
  name: sluice-redis
spec:
  # Two at once would each count a part of the traffic.
  replicas: 1
  strategy:
    type: Recreate
  selector:
    matchLabels:
      app.kubernetes.io/name: sluice-redis
  template:
    metadata:
      labels:
        app.kubernetes.io/name: sluice-redis
    spec:
      automountServiceAccountToken: false
      containers:
        - name: redis
          image: redis:8.10-alpine
          command: [redis-server]
          # Nothing is written to disk: after a restart, counters start again and Sluice writes its bans back.
          args:
            - --save
            - ""
            - --maxmemory
            - 128mb
            - --maxmemory-policy
            - volatile-lru
            - --requirepass
            - $(REDIS_PASSWORD)
          env:
            - name: REDIS_PASSWORD
              valueFrom:
                secretKeyRef: { name: sluice-redis, key: password }
          ports:
            - { name: redis, containerPort: 6379 }
          readinessProbe:
            tcpSocket: { port: redis }
          resources:
            requests: { cpu: 50m, memory: 64Mi }
            limits: { memory: 256Mi }
          securityContext:
            runAsNonRoot: true
            runAsUser: 999
            runAsGroup: 999
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
            seccompProfile: { type: RuntimeDefault }
